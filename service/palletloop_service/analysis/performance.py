"""Says where a design's time goes, for /simulate."""

import numpy as np

from ..engines.tally import CLEARING, CONTENT, REWORKED, SCRAPPED, STATES, STOPS, TIMES
from ..model.line import Design, Line, Run
from .bottleneck import bottleneck
from .estimates import Document
from .records import Records
from .variance_shares import variance_shares


def performance(line: Line, design: Design, run: Run, records: Records) -> Document:
    """Return the statistics of a design's records. The line must have the design's machines."""
    warmup, length = run.marks
    means = records.table.mean(axis=0, dtype=np.float64)
    busy, content = means[TIMES : TIMES + len(STATES)] / (length - warmup), means[CONTENT] / (length - warmup)
    measured = records.rates(line, design, run)
    rates = measured.documents()[0] | variance_shares(line, run, measured)
    rate, scrap_rate = (
        rates["production_rate"]["mean"],
        float(means[SCRAPPED].sum()) / (run.length - run.warmup),
    )
    events = means[[STOPS, SCRAPPED, REWORKED]].T.tolist()
    stations = [
        {"name": station.name, **dict(zip(STATES, shares, strict=True)), "machines": station.machines}
        | dict(zip(("stops", "scrapped", "reworked"), counted, strict=True))
        for station, shares, counted in zip(
            line.stations, (busy / line.machines).T.tolist(), events, strict=True
        )
    ]
    started = rate + scrap_rate
    return rates | {
        "bottleneck": bottleneck(line, design, stations, started),
        "stations": stations,
        "buffers": [
            {"station": station.name, "spaces": spaces, "mean_content": mean}
            for station, spaces, mean in zip(line.stations, design.buffers, content.tolist(), strict=True)
        ],
        "crew_utilisation": float(busy[CLEARING].sum()) / design.crew(line),
        "lap_time": design.pallets / started if started and not line.is_open else None,  # Little's law
        "line_yield": rate / started if started else None,
        "scrap_rate": scrap_rate,
    }
