"""Turns what a table says of a station into a scenario's station."""

import re
import statistics
from typing import Any

from ...domain.documents import Document
from ..numbers import Measured
from ..words import table
from .entries import Entry
from .layout import Layout
from .meanings import BREAKDOWNS, CYCLES, JAMS, QUALITY, REPAIR_LOOP, SPREADS

_AS_WRITTEN = ("move_time", "max_machines", "rework_for", "return_to", "uncertainty", "feeds", "space_cost")
_UNLESS_ZERO = ("machine_cost", "scrap_cost", "changeover_time")
_REPAIRS = ("repair_time", "repair_rate", "repair_deviation", "availability", "unavailability")
_DISTRIBUTIONS = table("distributions")
_WIDEST_NORMAL = 1 / 3  # deviation over mean; past this, redrawing its negative times would raise the mean
_INSTANT = 1e-6  # the model's shortest cycle
_FASTEST_MENDED = 1  # s; a faster machine throws out what fails
_ROUNDING = 0.0051  # between shares that should agree


class Stations:
    def __init__(self, layout: Layout, entries: list[Entry], products: list[str]) -> None:
        self.columns, self.notes, self.products = layout.columns, layout.notes, products
        self.testers = {entry.get("rework_for") for entry in entries} - {None}
        self._has_work = any(entry.get("cycle_time") for entry in entries)
        self.is_routing_clear = not self.notes.has_fault(REPAIR_LOOP, layout.rows)

    def station(self, entry: Entry) -> Document:
        """Return the station. Values that belong together are left out together if one is faulty."""
        station: Document = {"name": entry.name} if entry.name else {}
        for keys, read in (
            ((*CYCLES, *SPREADS), self._cycles),
            ((*JAMS, "clear_time"), self._jams),
            ((*BREAKDOWNS, *_REPAIRS), self._breakdowns),
            ((*QUALITY, "rework_probability", "rework_time"), self._quality),
        ):
            if not self.notes.has_fault(keys, entry.rows):
                values = read(entry)
                if not self.notes.has_fault(keys, entry.rows):  # reading them may have shown one
                    station |= values
        station |= {key: entry.get(key) for key in _AS_WRITTEN if entry.get(key) is not None}
        station |= {key: entry.get(key) for key in _UNLESS_ZERO if entry.get(key)}
        if entry.get("quantity") not in (None, 1):
            station["quantity"] = entry.get("quantity")
        return station | self._machines(entry)

    def _add(self, code: str, entry: Entry, key: str, **values: Any) -> None:
        """Add a note at the station's cell for this key, or at its row if there is no such column."""
        self.notes.add(code, entry.rows[0], self.columns.get(key), key=key, **values)

    def _machines(self, entry: Entry) -> Document:
        count, cycle = entry.get("machines"), self.columns.get("rate") or self.columns.get("cycle_time")
        if count == 0:
            self._add("zero-machines", entry, "machines")
        if count in (None, 0, 1):
            return {}
        if cycle and (cycle.key == "rate" or cycle.has("effective net")) and not cycle.has("machine"):
            self.notes.add("cycle-of-one-machine", None, cycle)
        return {"machines": count}

    def _cycles(self, entry: Entry) -> Document:
        usual, times = self._cycle(entry, ""), {}
        for product in self.products:
            time = self._cycle(entry, product)
            if time == 0:
                times[product] = _INSTANT
                self.notes.add("product-passes-through", product=product, name=entry.name)
            elif time is not None:
                times[product] = time
            elif usual is None:
                self.notes.add("no-time-for-product", entry.rows[0], key="cycle_time", product=product)
        given = list(times.values())
        if entry.get("feeds") and given and given == given[:1] * len(self.products):
            return {"cycle_time": given[0]}  # a feeder makes one part for all products
        if not times and usual == 0 and self._has_work:
            self._add("station-only-passes-on", entry, "cycle_time", name=entry.name)
            return {"cycle_time": _INSTANT}
        if not times:
            return {"cycle_time": usual}
        return {"cycle_time": next(iter(times.values())) if usual is None else usual, "cycle_times": times}

    def _cycle(self, entry: Entry, product: str) -> Any:
        mean, readings = entry.get("cycle_time", product), entry.get("reading", product)
        low, mode, high = (entry.get(key, product) for key in ("shortest", "likeliest", "longest"))
        if mean is not None:
            return self._spread(entry, product, mean)
        if readings:
            self.notes.add("cycles-from-readings")
            return {"distribution": "empirical", "values": list(readings)}
        if low is None and high is None:
            return self._spread(entry, product, mode)
        if low is None or high is None:
            self._add("half-a-range", entry, "shortest")
            return low or high
        shape = {"distribution": "uniform"} if mode is None else {"distribution": "triangular", "mode": mode}
        self.notes.add("cycles-from-range", distribution=shape["distribution"])
        return low if low == high else shape | {"low": low, "high": high}

    def _spread(self, entry: Entry, product: str, mean: float | None) -> Any:
        """Return the time with this mean, and the spread and the distribution that the table gives it."""

        def given(key: str) -> Any:
            return entry.values.get((key, product), entry.get(key))

        if not mean:
            return mean
        deviation = given("deviation") or (given("variance") or 0) ** 0.5 or (given("variation") or 0) * mean
        deviation, written = round(deviation, 9), (given("distribution") or "").lower()
        name = next((name for name, start in _DISTRIBUTIONS.items() if re.match(start, written)), None)
        if written and not name:
            self._add("unknown-cycle-shape", entry, "distribution", name=written, known=list(_DISTRIBUTIONS))
            return mean
        if name == "exponential":
            return {"distribution": name, "mean": mean}
        if name == "fixed" or (not deviation and (not name or given("deviation") == 0)):
            return mean
        if not deviation:
            self._add("shape-without-deviation", entry, "distribution", name=name)
        if name in ("uniform", "triangular"):
            reach = deviation * (3 if name == "uniform" else 6) ** 0.5
            peak = {"mode": mean} if name == "triangular" else {}
            return {"distribution": name, "low": mean - reach, "high": mean + reach} | peak
        if not name:
            name = "normal" if deviation <= _WIDEST_NORMAL * mean else "gamma"
            self.notes.add("cycles-normal" if name == "normal" else "cycles-gamma")
        return {"distribution": name, "mean": mean, "sd": deviation}

    def _duration(self, entry: Entry, key: str) -> Any:
        mean, deviation = entry.get(key), entry.get("repair_deviation")
        if key == "repair_time" and mean and deviation:
            self.notes.add("repairs-lognormal")
            return {"distribution": "lognormal", "mean": mean, "sd": deviation}
        return {"distribution": "exponential", "mean": mean} if mean else 0

    def _jams(self, entry: Entry) -> Document:
        between = entry.get("cycles_between_jams")
        probability = entry.get("jam_probability") or (between and 1 / between) or entry.get("jam_frequency")
        if not probability:
            return {}
        if entry.get("clear_time") is None:
            self._add("jams-without-clear-time", entry, "clear_time")
        return {"jam_probability": probability, "clear_time": self._duration(entry, "clear_time")}

    def _breakdowns(self, entry: Entry) -> Document:
        """Return what is given of MTBF, repair time and availability. The scenario works out the rest."""
        mtbf, repair, availability = entry.get("mtbf"), entry.get("repair_time"), entry.get("availability")
        if not mtbf and entry.get("cycles_between_failures"):
            means = [time for (key, _), time in entry.values.items() if key == "cycle_time"]
            if means:
                mtbf = entry.get("cycles_between_failures") * statistics.mean(means)
            elif not self.notes.has_fault(CYCLES, entry.rows):
                self._add("failures-without-mean-cycle", entry, "cycles_between_failures")
        if availability is None and entry.get("unavailability") is not None:
            availability = round(1 - entry.get("unavailability"), 12)
        if mtbf and repair is not None and availability is not None:
            implied = availability if isinstance(mtbf, Measured) else mtbf / (mtbf + repair)
            if abs(implied - availability) > 2 * _ROUNDING:
                self._add(
                    "availability-overruled", entry, "availability", implied=implied, given=availability
                )
            availability = None
        if availability == 1 and repair is None:
            return {}
        stops: Document = {"mtbf": mtbf} if mtbf else {}
        if availability not in (None, 1):
            stops["availability"] = availability
        if stops and repair is not None:
            stops["repair_time"] = self._duration(entry, "repair_time")
        return stops

    def _quality(self, entry: Entry) -> Document:
        scrap, rework = self._scrap_and_rework(entry)
        time, is_tester = entry.get("rework_time"), entry.name in self.testers
        if is_tester and not rework and not self.notes.has_fault(QUALITY, entry.rows):
            self._add("tester-without-rework", entry, "rework_probability")
        if rework and not time and not self.testers and self.is_routing_clear:
            self.notes.add("rework-takes-a-cycle")
        if rework and time and is_tester:
            self.notes.add("rework-time-ignored", name=entry.name)
        quality = {"scrap_probability": scrap, "rework_probability": rework}
        if rework and not is_tester:
            quality["rework_time"] = time
        return {key: value for key, value in quality.items() if value}

    def _scrap_and_rework(self, entry: Entry) -> tuple[float | None, float | None]:
        """Return both shares, with what a column of yields or rejects adds to them."""
        scrap, rework = entry.get("scrap_probability"), entry.get("rework_probability")
        has_rework = self.columns.get("rework_probability")
        is_mended = entry.name in self.testers or bool(entry.get("rework_time"))
        for key in ("yield", "first_pass_yield", "rejects"):
            share, column = entry.get(key), self.columns.get(key)
            if share is None:
                continue
            failed = share if key == "rejects" else round(1 - share, 12)
            left = round(failed - (scrap or 0) - (rework or 0), 12)
            is_accounted_for = abs(left) < _ROUNDING / 10 if scrap or rework else not left
            if is_accounted_for or (key != "first_pass_yield" and failed == scrap):
                continue
            is_final = key == "yield" and entry.get("first_pass_yield") is not None
            if scrap is None and (is_final or (has_rework and key != "first_pass_yield")):
                scrap, code = failed, "failed-parts-are-scrap"
            elif left > 0 and rework is None and (is_mended or (scrap is not None and key != "yield")):
                rework, code = left, "other-failed-parts-are-rework" if scrap else "failed-parts-are-rework"
            elif left > 0 and scrap is None:
                scrap, code = left, "other-failed-parts-are-scrap" if rework else "failed-parts-are-scrap"
            else:
                if abs(left) >= _ROUNDING:
                    self._add("yield-disagrees", entry, key)
                continue
            is_too_fast_to_mend = 0 < (entry.get("cycle_time") or 0) < _FASTEST_MENDED
            if code != "failed-parts-are-scrap" or key == "yield" or has_rework or is_too_fast_to_mend:
                self.notes.add(code, heading=self.columns.heading(key))
            elif self.is_routing_clear:
                self.notes.add("scrap-guessed", None, column)
        return scrap, rework
