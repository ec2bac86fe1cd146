"""Reads what a project does to a station, from words like "jams -50%", "cycle 17 s" or "+1 machine"."""

import re
from typing import Any, NamedTuple

from ...domain.errors import ScenarioError
from ...domain.line import Station, Time
from ...domain.notes import Place
from ...domain.wording import note
from .. import units, words
from ..numbers import Measured, split_number, tidy

_UNIT = (
    rf"%|(?:(?:{units.PIECES}) ?)?(?:/ ?|per |an? )(?:shift|day|week|hour|hr|h|minute|min)\b"
    rf"|\b(?:{'|'.join([*units.TIME_UNITS, *units.SHORT_RATES])}|ppm)\b"
)
_NUMBER = r"(?:\d+(?:[.,]\d+)*|\.\d+)"
_AMOUNT = re.compile(rf"(?P<sign>[-+])? ?(?P<number>{_NUMBER}) ?(?P<unit>{_UNIT})?")
_PRESENT_VALUE = re.compile(rf"(?:from )?{_NUMBER} ?({_UNIT})? ?(?= to \d)")
_SHARES = ("jam_probability", "scrap_probability", "rework_probability", "availability")
_INVERSE_OF = {"breakdowns": "mtbf", "speed": "cycle_time"}
_BETTER_IF_MORE = ("mtbf", "availability", "speed", "yield", "machines")


class Change(NamedTuple):
    """`how` is an upgrade's "set" or "scale", or "add" for machines."""

    key: str
    how: str
    value: Any


def changes_in(text: str, station: Station, place: Place) -> list[Change]:
    """Return what the words change at the station. Raise a ScenarioError that asks, if that is not sure."""
    parts = re.split(r";|\n|,(?!\d)| and | & ", text)
    try:
        return [
            change for part in filter(str.strip, parts) for change in _Effect(part, station, place).changes()
        ]
    except (ValueError, ZeroDivisionError):
        raise ScenarioError(note("effect-not-understood", place, effect=tidy(text)[:60])) from None


class _Effect:
    """One value's change. `direction` is 1 for more, -1 for less, and 0 if the words give a new value."""

    def __init__(self, written: str, station: Station, place: Place) -> None:
        self.written, self.station, self.place = tidy(written), station, place
        text = re.sub(r"[()\[\]:_]", " ", self.written.lower()[:200]).replace("–", "-")
        for pattern, plainer in words.table("effect_phrases").items():
            text = re.sub(pattern, plainer, text)
        text = _PRESENT_VALUE.sub(r" \1 ", " ".join(text.split()))  # its unit may serve the new value
        subjects, text = words.take(text, "effect_values")
        amount = _AMOUNT.search(text)
        if len(subjects) != 1 or not amount:
            raise self._question("effect-not-understood")
        rest = f"{text[: amount.start()]} {text[amount.end() :]}"
        self.subject, self.unit = subjects[0], amount["unit"] or "".join(re.findall(_UNIT, rest)[:1])
        manners, unknown = words.take(re.sub(_UNIT, " ", rest), "effect_manners")
        self.manner = " ".join(manners).split()
        if unknown.strip(" ."):
            raise self._question("effect-not-understood")
        self.number = split_number(amount["number"])[0]
        self.direction = self._direction(amount["sign"])
        follows_amount = set(words.take(text[amount.end() :], "effect_manners")[0]) - {"filler", "new"}
        self.is_difference = bool(amount["sign"] or "by" in self.manner or follows_amount)

    def _question(self, code: str, **values: Any) -> ScenarioError:
        about = {"effect": self.written[:60], "station": self.station.name}
        return ScenarioError(note(code, self.place, **about, **values))

    def _direction(self, sign: str | None) -> int:
        better = 1 if self.subject in _BETTER_IF_MORE else -1
        meanings = {"+": 1, "more": 1, "-": -1, "less": -1, "better": better}
        directions = {meanings[word] for word in (sign, *self.manner) if word in meanings}
        if "to" in self.manner and not sign:
            return 0
        if len(directions) > 1 or ("by" in self.manner and not directions and "factor" not in self.manner):
            raise self._question("effect-without-direction")
        return sum(directions)

    def changes(self) -> list[Change]:
        """Return the changes, which are none if the station is so already."""
        if self.subject == "machines":
            return self._machines()
        if self.subject in ("rejects", "yield"):
            self._settle_failed_parts()
        factor = self._factor()
        if factor is None:
            return self._new_value()
        return self._scaled(factor)

    def _machines(self) -> list[Change]:
        added = units.whole(self.number)
        if "factor" in self.manner:
            added *= self.station.machines
        if not self.direction:
            added -= self.station.machines
        if self.unit or self.direction < 0 or added < 0:
            raise ValueError
        return [Change("machines", "add", added)] if added else []

    def _settle_failed_parts(self) -> None:
        """Take rejects or a yield for the station's scrap or its rework, whichever it has."""
        kinds = [key for key in ("scrap_probability", "rework_probability") if self.station.keys.get(key)]
        if len(kinds) != 1 or (self.subject == "yield" and (self.direction or self.unit != "%")):
            raise self._question("effect-on-failed-parts")
        if self.subject == "yield":
            self.number = round(100 - self.number, 9)
        self.subject = kinds[0]

    def _factor(self) -> float | None:
        """Return what the subject is multiplied by, or None if the words give an amount of it."""
        if "factor" in self.manner:
            factor = units.fraction(self.number, "%") if self.unit == "%" else self.number
            is_reversed = self.direction * (factor - 1) < 0  # as in "2 times fewer"
            return 1 / factor if is_reversed else factor
        if self.unit != "%" or "points" in self.manner:
            return None
        if not self.direction:
            return self.number / 100 if "to" in self.manner and self.subject not in _SHARES else None
        present = self.station.keys.get(self.subject)
        if self.subject in _SHARES and isinstance(present, float) and self.number / 100 <= present:
            raise self._question("effect-in-points-or-per-cent", present=present)
        return 1 + self.direction * self.number / 100

    def _scaled(self, factor: float) -> list[Change]:
        subjects = [self.subject]
        if self.subject == "stops":
            causes = {"jam_probability": ("jam_probability",), "breakdowns": ("mtbf", "availability")}
            subjects = [cause for cause, keys in causes.items() if self.station.keys.keys() & keys]
        if factor < 0 or subjects in ([], ["availability"]):
            raise ValueError
        changes = []
        for subject in subjects:
            scale = 1 / factor if subject in _INVERSE_OF else factor
            changes.append(Change(_INVERSE_OF.get(subject, subject), "scale", round(scale, 12)))
        return [change for change in changes if change.value != 1]

    def _new_value(self) -> list[Change]:
        key = _INVERSE_OF.get(self.subject, self.subject)
        if self.subject == "stops":
            raise ValueError
        if not self.unit and "points" not in self.manner and self.number:
            raise self._question("effect-without-unit")
        if self.direction and not self.is_difference:
            raise self._question("effect-to-or-by")
        written = self.station.keys.get(key)
        if isinstance(written, Measured):  # stops that were counted in a period
            if not self.unit.endswith(written.unit.lstrip("/")):
                raise self._question("effect-in-other-unit", present=str(written))
            return self._scaled(self._after(written.number, self.number) / written.number)
        present = Time(written).mean if written else 0
        new = self._new_mean(key, present)
        is_worse = new < present if key in _BETTER_IF_MORE else new > present
        if is_worse and present and not self.direction:
            raise self._question("effect-is-worse")
        is_said_to_be_new = self.direction or not {"to", "new"}.isdisjoint(self.manner)
        if key == "cycle_time" and new < present / 2 and not is_said_to_be_new:  # it may be the time saved
            raise self._question("effect-to-or-by")
        if new == round(present, 9):
            return []
        if key == "cycle_time" and self.station.cycles_by_product:
            raise self._question("effect-on-several-products")
        if isinstance(written, dict) and new:
            return [Change(key, "set", {"mean": new})]  # it goes on varying as it does
        return [Change(key, "set", new)]

    def _new_mean(self, key: str, present: float) -> float:
        if key in _SHARES:
            return self._after(present, units.fraction(self.number, self.unit or "%"))
        if self.subject in _INVERSE_OF or units.period_of(Measured(self.number, self.unit)):
            rate = 1 / units.cycle_of_rate(self.number, self.unit)
            return round(1 / self._after(1 / present, rate, digits=15), 6)
        return self._after(present, units.seconds(self.number, self.unit))

    def _after(self, present: float, amount: float, digits: int = 9) -> float:
        if not self.direction:
            return amount
        new = round(present + self.direction * amount, digits)
        if new < 0 or not present:
            raise ValueError
        return new
