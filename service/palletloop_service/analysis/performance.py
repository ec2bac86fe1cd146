"""Where a design's time goes: the statistics of /simulate."""

import numpy as np

from ..engines.tally import CLEARING, STATES
from ..model.line import Design, Line, Run
from .bottleneck import bottleneck
from .estimates import Document
from .records import CONTENT, STOPS, TIMES, Records


def performance(line: Line, design: Design, run: Run, records: Records) -> Document:
    warmup, length = run.marks
    means = records.table.mean(axis=0, dtype=np.float64)
    shares, content = means[TIMES:] / (length - warmup), means[CONTENT] / (length - warmup)
    rates = records.rates(line, run).documents()[0]
    rate = rates["production_rate"]["mean"]
    stations = [
        {"name": station.name, **dict(zip(STATES, own, strict=True)), "stops": stops}
        for station, own, stops in zip(line.stations, shares.T.tolist(), means[STOPS].tolist(), strict=True)
    ]
    return rates | {
        "bottleneck": bottleneck(line, design, stations),
        "stations": stations,
        "buffers": [
            {"station": station.name, "spaces": spaces, "mean_content": mean}
            for station, spaces, mean in zip(line.stations, design.buffers, content.tolist(), strict=True)
        ],
        "crew_utilisation": float(shares[CLEARING].sum()) / design.crew(line),
        "lap_time": design.pallets / rate if rate else None,  # Little's law
    }
