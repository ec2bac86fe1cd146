"""Prometheus metrics.

Workers share them through files in PROMETHEUS_MULTIPROC_DIR, which `__main__` sets up.
"""

import os
import time

from flask import Flask, Response, g, request
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess

_SECONDS = (0.005, 0.02, 0.1, 0.5, 2, 10, 60, 300)


class Metrics:
    def __init__(self, app: Flask) -> None:
        self._registry = own = CollectorRegistry()
        self._requests = Counter(
            "palletloop_requests", "Requests answered.", ["route", "status"], registry=own
        )
        self._seconds = Histogram(
            "palletloop_request_seconds", "Time to answer.", ["route"], buckets=_SECONDS, registry=own
        )
        self.runs = Counter("palletloop_runs", "Designs × replications asked for.", ["engine"], registry=own)
        self.admitted = Gauge(
            "palletloop_requests_admitted",
            "Requests computing or queued.",
            multiprocess_mode="livesum",
            registry=own,
        )
        app.after_request(self._count)
        app.add_url_rule("/metrics", "metrics", self._page)

    def _count(self, response: Response) -> Response:
        route = (
            request.url_rule.rule if request.url_rule else "unknown"
        )  # not the path: a caller could invent any
        self._requests.labels(route, response.status_code).inc()
        self._seconds.labels(route).observe(time.perf_counter() - g.started)
        return response

    def _page(self) -> Response:
        registry = self._registry
        if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
            multiprocess.MultiProcessCollector(registry := CollectorRegistry())  # type: ignore[no-untyped-call]
        return Response(generate_latest(registry), content_type="text/plain; version=0.0.4; charset=utf-8")


def forget_worker(pid: int) -> None:
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        multiprocess.mark_process_dead(pid)  # type: ignore[no-untyped-call]
