"""Shares the long runs of a few designs among the workers, by designs and by replications."""

from collections.abc import Sequence
from itertools import chain, product

from ..domain.documents import Document
from ..domain.errors import RequestRefused
from .slots import Slots, even_parts
from .transport import Transport
from .workload import RUN_DEFAULTS

_MOST_DESIGNS = 100  # the service's limit
_MOST_STATION_RUNS = 60_000  # beyond this, the records take long to read and may outgrow a request


def answer_from_records(
    transport: Transport, slots: Slots, path: str, body: Document, pieces: int, lanes: int
) -> Document | None:
    """Return the answer to a request for rates, with each design's run simulated in so many `pieces`.

    A piece holds a multiple of `lanes` replications. Return None where this cannot be done, as with a design
    that cannot run or an older service. The whole request then gets the answer, or the proper refusal.
    """
    designs: Sequence[Document] = body.get("designs") or [body["design"]]
    lines = [line or body["line"] for line in body.get("lines") or [None] * len(designs)]
    run = RUN_DEFAULTS | body["run"]
    station_runs = len(designs) * run["replications"] * len(body["line"]["stations"])
    if "lot" in body or len(designs) > _MOST_DESIGNS or station_runs > _MOST_STATION_RUNS:
        return None

    def gather(piece: tuple[int, range]) -> list[list[int]]:
        place, vectors = piece
        first, end = lanes * vectors.start, min(lanes * vectors.stop, run["replications"])
        part = {"first_replication": run["first_replication"] + first, "replications": end - first}
        question = {"line": lines[place], "design": designs[place], "run": run | part}
        answer = transport.send("/records", question | {"engine": body["engine"], "rates_only": True})
        return list(answer["records"])

    parts = even_parts(range(-(-run["replications"] // lanes)), pieces)
    try:
        gathered = slots.each(gather, product(range(len(designs)), parts))
        records = [
            list(chain(*gathered[start : start + pieces])) for start in range(0, len(gathered), pieces)
        ]
        return transport.send(path, body | {"rate_records": records})
    except RequestRefused:
        return None
