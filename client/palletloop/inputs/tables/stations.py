"""Turns what a table says of a station into a scenario's station."""

import re
import statistics
from typing import Any

from ...domain.documents import Document
from ...domain.errors import ScenarioError
from .columns import overruling
from .entries import Entry
from .layout import Layout
from .meanings import USUAL_HEADINGS

_AS_WRITTEN = ("move_time", "machine_cost", "max_machines", "rework_for", "return_to", "uncertainty")
_DISTRIBUTIONS = {
    "fixed": "fixed|const|determ",
    "exponential": "exp",
    "lognormal": "log",
    "normal": "norm|gauss",
    "gamma": "gamma|erlang",
    "weibull": "weib",
    "uniform": "unif",
    "triangular": "tri",
}
_WIDEST_NORMAL = 1 / 3  # deviation over mean; past this, redrawing its negative times would raise the mean
_INSTANT = 1e-6  # the model's shortest cycle
_ROUNDING = 0.0051  # between shares that should agree


class Stations:
    def __init__(self, layout: Layout, entries: list[Entry], products: list[str]) -> None:
        self.layout, self.columns, self.products = layout, layout.columns, products
        self.testers = {entry.get("rework_for") for entry in entries}

    def station(self, entry: Entry) -> Document:
        station: Document = {"name": entry.name} if entry.name else {}
        station |= self._cycles(entry) | self._jams(entry) | self._breakdowns(entry) | self._quality(entry)
        station |= {key: entry.get(key) for key in _AS_WRITTEN if entry.get(key) is not None}
        if entry.get("changeover_time"):
            station["changeover_time"] = entry.get("changeover_time")
        if entry.get("machines") == 0 and self.columns.get("machines"):
            self.layout.note(f"{entry.name} has 0 machines, and was read as one place of work")
        elif (entry.get("machines") or 1) != 1:
            station["machines"] = entry.get("machines")
            pace = self.columns.get("rate") or self.columns.get("cycle_time")
            if pace and (pace.key == "rate" or pace.has("effective net")):
                self.layout.note(f'read "{pace.heading}" as that of one machine, not of the whole station')
        if not station.get("machine_cost"):
            station.pop("machine_cost", None)
        if entry.get("rework_time") and "rework_probability" in station:
            if entry.name in self.testers:
                self.layout.note(
                    f"ignored the rework time of {entry.name}: its rework stations have their own"
                )
            else:
                station["rework_time"] = entry.get("rework_time")
        return station

    def _wrong(self, entry: Entry, key: str, why: str, can_ignore: bool = False) -> ScenarioError:
        column = self.columns.get(key)
        remedy = f". {overruling(column)}" if column and can_ignore else ""
        return ScenarioError(f"{self.layout.where(entry.rows[0], column)}: {why}{remedy}")

    def _heading(self, key: str) -> str:
        column = self.columns.get(key)
        return column.heading if column else USUAL_HEADINGS[key]

    def _cycles(self, entry: Entry) -> Document:
        usual = self._cycle(entry, "")
        own = {product: self._cycle(entry, product) for product in self.products}
        for product, time in own.items():
            if time is None and usual is None:
                raise ScenarioError(
                    f"{self.layout.where(entry.rows[0])}: has no time for {product}: give one, or 0 if it "
                    "only passes through"
                )
            if time == 0:
                own[product] = _INSTANT
                self.layout.note(f"{product} passes through {entry.name} with no work")
        times = {product: time for product, time in own.items() if time is not None}
        usual = next(iter(times.values())) if usual is None else usual
        return {"cycle_time": usual} | ({"cycle_times": times} if times else {})

    def _cycle(self, entry: Entry, product: str) -> Any:
        mean, readings = entry.get("cycle_time", product), entry.get("reading", product)
        low, mode, high = (entry.get(key, product) for key in ("shortest", "likeliest", "longest"))
        if mean is None and readings:
            self.layout.note("each cycle is drawn from the station's readings")
            return {"distribution": "empirical", "values": list(readings)}
        if mean is None and low is not None and high is not None:
            shape = (
                {"distribution": "uniform"} if mode is None else {"distribution": "triangular", "mode": mode}
            )
            self.layout.note(f"cycles are {shape['distribution']}, from the shortest to the longest")
            return shape | {"low": low, "high": high} if low != high else low
        if mean is None and (low is not None or high is not None):
            raise self._wrong(
                entry, "shortest", "needs both the shortest and the longest cycle, or their mean"
            )
        mean = mode if mean is None else mean
        return self._spread(entry, product, mean) if mean else mean

    def _spread(self, entry: Entry, product: str, mean: float) -> Any:
        def given(key: str) -> Any:
            return entry.values.get((key, product), entry.get(key))

        deviation = given("deviation") or (given("variance") or 0) ** 0.5 or (given("variation") or 0) * mean
        deviation, written = round(deviation, 9), (given("distribution") or "").lower()
        name = next((name for name, start in _DISTRIBUTIONS.items() if re.match(start, written)), None)
        if written and not name:
            raise self._wrong(
                entry, "distribution", f'"{written}" is not one of {", ".join(_DISTRIBUTIONS)}', True
            )
        if name == "exponential":
            return {"distribution": name, "mean": mean}
        if name == "fixed" or (not deviation and (not name or given("deviation") == 0)):
            return mean
        if not deviation:
            raise self._wrong(
                entry, "distribution", f'a {name} cycle needs a column "Cycle time SD (s)"', True
            )
        if name in ("uniform", "triangular"):
            reach = deviation * (3 if name == "uniform" else 6) ** 0.5
            peak = {"mode": mean} if name == "triangular" else {}
            return {"distribution": name, "low": mean - reach, "high": mean + reach} | peak
        if not name:
            name = "normal" if deviation <= _WIDEST_NORMAL * mean else "gamma"
            why = "" if name == "normal" else " where it is over a third of the mean"
            self.layout.note(f"cycles with a deviation are {name}{why}")
        return {"distribution": name, "mean": mean, "sd": deviation}

    def _duration(self, entry: Entry, key: str) -> Any:
        mean = entry.get(key)
        if key == "repair_time" and mean and (deviation := entry.get("repair_deviation")):
            self.layout.note("repair times with a deviation are lognormal")
            return {"distribution": "lognormal", "mean": mean, "sd": deviation}
        return {"distribution": "exponential", "mean": mean} if mean else 0

    def _jams(self, entry: Entry) -> Document:
        between = entry.get("cycles_between_jams")
        probability = entry.get("jam_probability") or (between and 1 / between)
        if not probability:
            return {}
        if entry.get("clear_time") is None:
            raise self._wrong(entry, "clear_time", 'this station stops, so it needs a "Clear time (s)"')
        return {"jam_probability": probability, "clear_time": self._duration(entry, "clear_time")}

    def _breakdowns(self, entry: Entry) -> Document:
        """What is missing of MTBF, repair time and availability is worked out with the scenario's options."""
        mtbf, repair, availability = entry.get("mtbf"), entry.get("repair_time"), entry.get("availability")
        if not mtbf and (cycles := entry.get("cycles_between_failures")):
            means = [time for (key, _), time in entry.values.items() if key == "cycle_time"]
            if not means:
                raise self._wrong(entry, "cycles_between_failures", 'needs a mean "Cycle time (s)"')
            mtbf = cycles * statistics.mean(means)
        if availability is None and entry.get("unavailability") is not None:
            availability = round(1 - entry.get("unavailability"), 12)
        if mtbf and repair is not None and availability is not None:
            implied = mtbf / (mtbf + repair)
            if abs(implied - availability) > 2 * _ROUNDING:
                self.layout.note(
                    f"the MTBF and MTTR of {entry.name} were used: they give an availability of "
                    f"{implied:.1%}, not {availability:.1%}"
                )
            availability = None
        stops: Document = {"mtbf": mtbf} if mtbf else {}
        stops |= {"availability": availability} if availability not in (None, 1) else {}
        if availability == 1 and repair is None:
            return {}
        return stops | (
            {"repair_time": self._duration(entry, "repair_time")} if stops and repair is not None else {}
        )

    def _quality(self, entry: Entry) -> Document:
        scrap, rework = entry.get("scrap_probability"), entry.get("rework_probability")
        has_rework = self.columns.get("rework_probability")
        is_mended = entry.name in self.testers or bool(entry.get("rework_time"))
        for key in ("yield", "first_pass_yield", "rejects"):
            if (share := entry.get(key)) is None:
                continue
            failed = share if key == "rejects" else round(1 - share, 12)
            left = round(failed - (scrap or 0) - (rework or 0), 12)
            is_accounted_for = abs(left) < _ROUNDING / 10 if scrap or rework else not left
            if is_accounted_for or (key != "first_pass_yield" and failed == scrap):
                continue
            is_final = key == "yield" and entry.get("first_pass_yield") is not None
            if scrap is None and (is_final or (has_rework and key != "first_pass_yield")):
                scrap, meaning = failed, "scrap"
            elif left > 0 and rework is None and (is_mended or (scrap is not None and key != "yield")):
                rework, meaning = left, "rework" + (", less the scrap" if scrap else "")
            elif left > 0 and scrap is None:
                scrap, meaning = left, "scrap" + (", less the rework" if rework else "")
            elif abs(left) < _ROUNDING:
                continue
            else:
                raise self._wrong(entry, key, "does not agree with this station's scrap and rework", True)
            self._note_failures(key, meaning)
        if entry.name in self.testers and not rework:
            raise self._wrong(entry, "rework_probability", 'has a rework station, so it needs a "Rework (%)"')
        if rework and not self.testers - {None} and not entry.get("rework_time"):
            self.layout.note(
                'rework takes another cycle, in place, for want of "Rework time (s)" or "Rework for"'
            )
        shares = {"scrap_probability": scrap, "rework_probability": rework}
        return {key: share for key, share in shares.items() if share}

    def _note_failures(self, key: str, meaning: str) -> None:
        heading = f'"{self._heading(key)}"'
        subject = heading if key == "rejects" else f"what {heading} lacks of 100%"
        may_be_rework = meaning == "scrap" and key != "yield" and not self.columns.get("rework_probability")
        advice = '. If it is mended, give "Rework (%)"' if may_be_rework else ""
        self.layout.note(f"read {subject} as {meaning}{advice}")
