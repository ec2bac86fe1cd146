"""Holds what a deployment can change. Each setting is read from PALLETLOOP_ and its name in capitals."""

import math
import os
import re
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from ..analysis.work import WorkLimits

_ORIGIN = re.compile(r"([a-z][a-z0-9+.-]*)://([a-z0-9_.-]+|\[[0-9a-f:]+\])(?::([1-9][0-9]{0,4}))?/?")
_USUAL_PORTS = {"http": "80", "https": "443"}


def usable_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """Return how many cores this process may use, within a container's CPU limit if it has one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):  # cgroup v2, then v1
        try:
            quota, period = map(int, " ".join((cgroup / name).read_text("ascii") for name in files).split())
        except (OSError, ValueError):  # no such controller, or "max"
            continue
        if quota > 0:
            return min(cores, math.ceil(quota / period))
    return cores


def restore_temporary_folder() -> None:
    """Make again the folder where gunicorn keeps its heartbeats, and waitress its large bodies.

    Python chooses it once, and a cleaner of old files may have removed it since.
    """
    with suppress(OSError):
        Path(tempfile.gettempdir()).mkdir(0o700, parents=True)


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    metrics_port: int = 0  # a second port, where /metrics needs no token; 0 for none
    workers: int = field(default_factory=usable_cores)
    server: str = "waitress" if os.name == "nt" else "gunicorn"
    queue: int = 16  # requests that may wait for each worker
    # The longest wait and then the largest request fit in the graceful stop, which is the client's time-out.
    queue_timeout: int = 240
    graceful_timeout: int = 600
    transfer_timeout: int = 60  # for a client to send its whole request, and again to take its answer
    log_level: str = "info"
    prefix: str = ""
    token: str = field(default="", repr=False)
    cors_origins: tuple[str, ...] = ()  # whose pages may call the service
    max_body_bytes: int = 4 * 2**20
    max_designs: int = WorkLimits.designs
    max_work_compiled: int = int(WorkLimits.compiled)
    max_work_salabim: int = int(WorkLimits.salabim)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            lowest = 0 if name in ("port", "metrics_port", "queue") else 1
            if isinstance(value, int) and value < lowest:
                raise ValueError(f"{_variable(name)} must be at least {lowest}, not {value}")
        for name, is_valid, expected in [
            ("port", self.port < 2**16, "at most 65535"),
            ("metrics_port", self.metrics_port < 2**16, "at most 65535"),
            ("metrics_port", not self.metrics_port or self.metrics_port != self.port, "a port of its own"),
            ("server", self.server in ("gunicorn", "waitress"), "gunicorn or waitress"),
            (
                "log_level",
                self.log_level in ("debug", "info", "warning", "error"),
                "debug, info, warning or error",
            ),
            ("prefix", re.fullmatch(r"(/[\w.~-]+)*", self.prefix, re.ASCII), "a path such as /palletloop"),
            ("token", re.fullmatch(r"[!-~]*", self.token), "printable ASCII without spaces"),
        ]:
            if not is_valid:
                raise ValueError(f"{_variable(name)} must be {expected}")

    @property
    def work_limits(self) -> WorkLimits:
        return WorkLimits(self.max_work_compiled, self.max_work_salabim, self.max_designs)

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ, **given: Any) -> "Settings":
        """Read the settings, or raise a ValueError naming the variable. Those `given` win, unless None."""
        values: dict[str, Any] = {}
        for setting in fields(cls):
            if given.get(setting.name) is not None:
                values[setting.name] = given[setting.name]
            elif text := environment.get(_variable(setting.name), "").strip():
                values[setting.name] = _whole(setting.name, text) if setting.type is int else text
        values["prefix"] = values.get("prefix", "").rstrip("/")
        values["log_level"] = values.get("log_level", cls.log_level).lower()
        listed = values.get("cors_origins", "").replace(",", " ").split()
        values["cors_origins"] = tuple(map(_origin, listed))
        return cls(**values)


def _variable(name: str) -> str:
    return f"PALLETLOOP_{name.upper()}"


def _origin(text: str) -> str:
    """Return the origin as a browser writes it, or raise a ValueError if it is none."""
    found = _ORIGIN.fullmatch(text.lower())
    if not found or int(found[3] or 0) >= 2**16:
        raise ValueError(
            f"{_variable('cors_origins')} must list origins such as https://tools.example.com:8443, "
            f"with no path or wildcard, not {text!r}"
        )
    scheme, host, port = found.groups()
    if port in (None, _USUAL_PORTS.get(scheme)):
        return f"{scheme}://{host}"
    return f"{scheme}://{host}:{port}"


def _whole(name: str, text: str) -> int:
    try:
        if float(text).is_integer():
            return int(float(text))
    except ValueError:
        pass
    raise ValueError(f"{_variable(name)} must be a whole number, not {text!r}")
