"""Keeps Prometheus metrics, summed over the workers.

They are kept in memory that the workers inherit, a row for each. prometheus_client would share them through
files, which a cleaner of temporary folders or a full disk can take away.
"""

import mmap
import threading
import time
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from itertools import product
from typing import get_args

import numpy as np
from flask import Flask, Response, g, request
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric

from ..engines import Engine
from .problems import ABANDONED

_SECONDS = (0.005, 0.02, 0.1, 0.5, 2.0, 10.0, 60.0, 300.0)
_BUCKETS = (*map(str, _SECONDS), "+Inf")
_STATUSES = (*(status.value for status in HTTPStatus), ABANDONED)
_UNKNOWN = "unknown"  # not the path: a caller could invent any
_ADMITTED = ("admitted",)


class Metrics:
    """Make it after every other route has been added, and before the workers are forked."""

    def __init__(self, app: Flask, workers: int) -> None:
        app.after_request(self._count)
        app.add_url_rule("/metrics", "metrics", self._page)
        self._routes = sorted({_UNKNOWN, *(rule.rule for rule in app.url_map.iter_rules())})
        keys = [
            _ADMITTED,
            *product(["runs"], get_args(Engine)),
            *product(["requests"], self._routes, _STATUSES),
            *product(["seconds"], self._routes, [*_BUCKETS, "sum"]),
        ]
        self._columns: dict[tuple[object, ...], int] = {key: place for place, key in enumerate(keys)}
        self.rows = rows = 4 * workers  # on SIGHUP, new workers start while the old ones finish
        self._table = np.frombuffer(mmap.mmap(-1, 8 * rows * len(keys)), np.float64).reshape(rows, -1)
        self._row, self._lock = 0, threading.Lock()

    def free_row(self, taken: set[int]) -> int:
        return min(set(range(self.rows)) - taken, default=0)

    def write_to(self, row: int) -> None:
        self._row = row

    def vacate(self, row: int) -> None:
        """Free the row of a worker that has ended. The counts stay, for the next to add to."""
        self._table[row, self._columns[_ADMITTED]] = 0

    def runs(self, engine: Engine) -> float:
        return float(self._table[:, self._columns["runs", engine]].sum())

    def count_runs(self, engine: Engine, runs: float) -> None:
        self._add(("runs", engine), runs)

    @contextmanager
    def admitted(self) -> Iterator[None]:
        self._add(_ADMITTED, 1)
        try:
            yield
        finally:
            self._add(_ADMITTED, -1)

    def _add(self, key: tuple[object, ...], amount: float) -> None:
        with self._lock:
            self._table[self._row, self._columns[key]] += amount

    def _count(self, response: Response) -> Response:
        rule, seconds = str(request.url_rule), time.perf_counter() - g.started
        route = rule if rule in self._routes else _UNKNOWN
        self._add(("requests", route, response.status_code), 1)
        self._add(("seconds", route, _BUCKETS[bisect_left(_SECONDS, seconds)]), 1)
        self._add(("seconds", route, "sum"), seconds)
        return response

    def collect(self) -> list[Metric]:
        totals = dict(zip(self._columns, self._table.sum(axis=0).tolist(), strict=True))
        requests = CounterMetricFamily(
            "palletloop_requests", "Requests answered.", labels=["route", "status"]
        )
        for route, status in product(self._routes, _STATUSES):
            if count := totals["requests", route, status]:
                requests.add_metric([route, str(status)], count)
        seconds = HistogramMetricFamily("palletloop_request_seconds", "Time to answer.", labels=["route"])
        for route in self._routes:
            within = np.cumsum([totals["seconds", route, bucket] for bucket in _BUCKETS]).tolist()
            if within[-1]:
                buckets = list(zip(_BUCKETS, within, strict=True))
                seconds.add_metric([route], buckets, totals["seconds", route, "sum"])
        runs = CounterMetricFamily("palletloop_runs", "Designs × replications asked for.", labels=["engine"])
        for engine in get_args(Engine):
            runs.add_metric([engine], totals["runs", engine])
        admitted = GaugeMetricFamily(
            "palletloop_requests_admitted", "Requests computing or queued.", totals[_ADMITTED]
        )
        return [requests, seconds, runs, admitted]

    def _page(self) -> Response:
        registry = CollectorRegistry()
        registry.register(self)
        return Response(generate_latest(registry), content_type="text/plain; version=0.0.4; charset=utf-8")
