"""Puts a workbook's labelled values into its scenario, and works out those that a plant states otherwise."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ...domain.documents import Document
from ...domain.line import Line
from ...domain.notes import Note
from ...domain.shifts import Shifts
from ...domain.wording import located, note, phrase
from .. import units
from ..currency import currency_in
from ..findings import Findings, placed
from ..numbers import Measured, split_number
from ..source import Source, Stated, TeamValue
from ..teams import EVERY_TEAM

_WEEKS_IN_A_YEAR: float = 52
_FEWEST_DAYS, _MOST_DAYS = 4, 7  # of a week that has several shifts a day
_BREAKS = "costs.breaks_per_shift"


def with_terms(source: Source, values: Iterable[Stated]) -> Source:
    """Return the source with the values. Its `plan` keeps them as they were stated, whatever options say."""
    plan = _Plan(values)
    stated = dict(plan.values)
    plan.convert()
    document: Document = {name: dict(section) for name, section in source.document.items()}
    origins, teams = dict(source.origins), list(source.teams)
    for key, value, place in plan.values.values():
        section, name = key.split(".")
        origins[key] = place
        if section == "teams":
            teams.append(TeamValue(EVERY_TEAM, name, value, place))
        elif section != "plan":
            document.setdefault(section, {})[name] = value
        elif currency := currency_in(value):
            source = replace(source, currencies=(*source.currencies, (currency, place)))
    notes = (*source.notes, *plan.notes)
    return replace(
        source, document=document, origins=origins, notes=notes, teams=tuple(teams), plan=plan.values | stated
    )


class _Plan:
    """The values by their keys. Each conversion leaves a note with its sum."""

    def __init__(self, values: Iterable[Stated]) -> None:
        self.values: dict[str, Stated] = {}
        self.notes: list[Note] = []
        self._breaks: list[Stated] = []
        for stated in values:
            first = self.values.setdefault(stated.key, stated)
            if stated.key == _BREAKS and _is_another_break(stated, self._breaks):
                self._breaks.append(stated)
            elif first.value != stated.value:
                about = {"other": first.place.heading, "where": located(replace(first.place, heading=None))}
                ignore = {f"{stated.place.sheet}!{stated.place.cell}": "ignore"}
                self.notes.append(note("term-stated-twice", stated.place, ignore=ignore, **about))
        if len(self._breaks) > 1:
            del self.values[_BREAKS]
            self.values["plan.breaks"] = self._breaks[0]

    def convert(self) -> None:
        conversions = {
            "plan.pallet_pitch": self._take_pitch_for_length,
            "plan.breaks": self._add_up_breaks,
            "plan.shifts_per_week": self._share_among_days,
            "plan.hours_per_day": self._share_among_shifts,
            "plan.breaks_per_day": self._share_among_shifts,
            "plan.days_per_week": self._count_days,
            "plan.demand_growth": self._grow_demand,
            "costs.conveyor": self._keep_price_of_length,
        }
        for key, convert in conversions.items():
            if key not in self.values:
                continue
            stated = self.values[key]
            try:
                convert(stated)
            except ValueError as error:
                self.notes.append(note("unreadable-value", stated.place, problem=str(error)))
        if "plan.weeks_per_year" in self.values and "costs.days_per_year" not in self.values:
            self._lack(self.values["plan.weeks_per_year"], "Working days a week")

    def _give(self, key: str, value: Any, origin: Stated, code: str, /, **terms: object) -> None:
        """Give a key the value that follows from another, with the note that shows the sum."""
        self.values[key] = Stated(key, value, origin.place)
        self.notes.append(placed(note(code, **terms), replace(origin.place, key=key)))

    def _lack(self, stated: Stated, label: str) -> None:
        self.notes.append(
            placed(note("term-without-partner", label=stated.place.heading, partner=label), stated.place)
        )

    def _take_pitch_for_length(self, pitch: Stated) -> None:
        """A pallet moves by its pitch, so that counts even where its length is given too."""
        self.values["line.pallet_length"] = pitch._replace(key="line.pallet_length")

    def _add_up_breaks(self, first: Stated) -> None:
        times = [units.seconds(stated.value) for stated in self._breaks]
        terms = " + ".join(f"{time / 60:g}" for time in times)
        self._give(
            _BREAKS, Measured(sum(times), "s"), first, "breaks-added", terms=terms, total=sum(times) / 60
        )

    def _share_among_days(self, weekly: Stated) -> None:
        """Give a week's shifts to its days, or ask how many make a day."""
        count, label = units.whole(split_number(weekly.value)[0]), str(weekly.place.heading)
        possible = self._shifts_a_day(count, split_number(weekly.value)[1])
        if not possible:
            self.notes.append(note("week-misses-shifts", weekly.place, ignore={label: "ignore"}))
        elif len(possible) > 1:
            answers = [{label: f"shifts_per_week:{each} a day"} for each in possible]
            choose = phrase("choose-a-value", answers=answers)
            self.notes.append(note("shifts-a-day-unsure", weekly.place, answers=answers, choose=choose))
        else:
            (each,), demand = possible, self.values.get("costs.required_rate")
            self.values.setdefault("costs.shifts_per_day", Stated("costs.shifts_per_day", each, weekly.place))
            terms = {"week": count, "day": each, "days": count / each}
            self._give("plan.days_per_week", count / each, weekly, "days-from-shifts", **terms)
            if count % each and demand and units.period_of(demand.value) == "week":  # a week is of whole days
                a_shift = Measured(split_number(demand.value)[0] / count, "/shift")
                sum_ = {"week": str(demand.value), "shifts": count, "each": str(a_shift)}
                self._give(demand.key, a_shift, demand, "demand-a-shift", **sum_)

    def _shifts_a_day(self, in_week: int, unit: str) -> list[int]:
        """Return the numbers of shifts a day that fit the week's, and all else that the plan says."""
        stated = {key: self.values.get(key) for key in ("costs.shifts_per_day", "plan.days_per_week")}
        daily, days = (one and units.amount(one.value) for one in stated.values())
        if told := re.match(r"\d+", unit):
            daily = int(told[0])
        offered = [math.ceil(daily)] if daily else range(1, 4 if in_week <= 3 * _MOST_DAYS else 5)
        fitting = [each for each in offered if 0 < in_week <= _MOST_DAYS * each]
        if days:
            return [each for each in fitting if math.ceil(in_week / each) == math.ceil(days)][:1]
        fitting = [each for each in fitting if in_week >= _FEWEST_DAYS * each] or fitting[:1]
        year = self.values.get("costs.days_per_year")
        days = Shifts(days_per_year=units.amount(year.value)).days_per_week if year else 0
        return [each for each in fitting if math.ceil(in_week / each) == days] or fitting

    def _share_among_shifts(self, daily: Stated) -> None:
        """Give each shift its part of a day's hours or breaks, unless the shift's are stated."""
        key = daily.key.replace("plan.", "costs.").replace("_day", "_shift")
        shifts, hours = self.values.get("costs.shifts_per_day"), self.values.get("costs.hours_per_shift")
        time = units.seconds(daily.value, "h")
        count = max(units.whole(shifts.value), 1) if shifts else 1
        if key not in self.values:
            terms = {"label": daily.place.heading, "day": time, "shifts": count, "each": time / count}
            self._give(key, Measured(time / count, "s"), daily, "day-shared-among-shifts", **terms)
            return
        each = units.seconds(self.values[key].value, "h")
        if shifts is None and self.values[key] is hours and each and time % each == 0:
            count = int(time / each)
            self._give(
                "costs.shifts_per_day", count, daily, "shifts-from-hours", day=time, each=each, shifts=count
            )
        elif round(time - each * count):
            said = note("day-misses-shifts", label=daily.place.heading, other=self.values[key].place.heading)
            self.notes.append(placed(said, daily.place))

    def _count_days(self, weekly: Stated) -> None:
        if "costs.days_per_year" in self.values:
            return
        days, stated = units.amount(weekly.value), self.values.get("plan.weeks_per_year")
        weeks, code = _WEEKS_IN_A_YEAR, "weeks-assumed"
        if stated:
            weeks, code = units.amount(stated.value), "days-from-weeks"
        self._give(
            "costs.days_per_year", days * weeks, weekly, code, days=days, weeks=weeks, total=days * weeks
        )

    def _grow_demand(self, growth: Stated) -> None:
        demand = self.values.get("costs.required_rate")
        if demand is None or not isinstance(demand.value, Measured):
            self._lack(growth, "Demand")
            return
        number, written = split_number(growth.value)
        unit = written.partition("/")[0].removesuffix("p.a.").removesuffix("per year").strip()
        is_yearly = unit != written
        share = units.fraction(abs(number), unit) * (-1 if number < 0 else 1)
        if share == 0:
            return
        today, unit = demand.value
        is_takt = units.factor(unit, "s") is not None
        grown = Measured(round(today / (1 + share) if is_takt else today * (1 + share), 9), unit)
        code = "demand-grown-one-year" if is_yearly else "demand-grown"
        sum_ = {"today": str(Measured(today, unit)), "growth": share, "grown": str(grown)}
        self._give(demand.key, grown, demand, code, **sum_)

    def _keep_price_of_length(self, price: Stated) -> None:
        """Leave a price a metre until the pitch is known, which an option may give."""
        if "/" in price.value.unit:
            del self.values[price.key]
            self.values["plan.conveyor_by_length"] = price._replace(key="plan.conveyor_by_length")


def _is_another_break(stated: Stated, earlier: list[Stated]) -> bool:
    """Return whether it adds to the others, as lunch does to coffee, and neither repeats nor sums them."""
    labels = [str(one.place.heading).lower() for one in (*earlier, stated)]
    return not earlier or (len(set(labels)) == len(labels) and not any("total" in label for label in labels))


def apply_plan(findings: Findings, sections: dict[str, Document], has_counted_stops: bool) -> None:
    """Give the stations the price of scrap, show the breaks' sum, and take a line that runs as owned."""
    plan, line = findings.source.plan, Line(sections["line"])
    if scrap := plan.get("plan.scrap_cost"):
        for station in line.stations:
            if station.probability("scrap"):
                station.keys.setdefault("scrap_cost", scrap.value.number)
    costs = sections["costs"]
    has_breaks = _BREAKS in plan and costs.get("breaks_per_shift")
    if has_breaks and findings.is_sound("costs.hours_per_shift", _BREAKS):
        shifts = Shifts.of(costs)
        given = {"hours": shifts.hours_per_shift, "breaks": shifts.breaks_per_shift}
        findings.remark("breaks-taken-off", _BREAKS, left=shifts.hours_in("shift"), **given)
    is_running = has_counted_stops or "design.measured_rate" in plan
    has_design = findings.source.buffers and ("pallets" in sections["design"] or line.is_open)
    if plan and is_running and has_design and costs.keys().isdisjoint(("existing", "owned")):
        costs["existing"] = True
        findings.remark("running-line-is-owned", "costs.existing")
