"""Tells a log's stops from its other rows: planned ones, and states that the model works out itself."""

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from ...domain.notes import Note
from ...domain.reading import IGNORE, ReadAs
from ...domain.wording import note
from .choices import LogChoices
from .columns import Heading
from .labels import Labels, listing, most_common
from .ledger import Ledger
from .names import first_kind, plain

FEW = 12  # values; a column with more is not one of states
_EMPTY = "(empty)"  # what the user calls an empty cell


def kind_of(label: str, heading: Heading) -> str:
    """Return whether a label says that its row is unplanned, planned, running or idle; or ""."""
    kinds = ["unplanned", "planned", "running", "idle"]
    if heading.has("state"):
        kinds.append("running_state")
    return first_kind(label, *kinds).removesuffix("_state")


def is_plain_stop(label: str, heading: Heading) -> bool:
    kinds = ("unplanned", "stop") if heading.has("state") else ("unplanned", "stop", "cause")
    return first_kind(label, "unsure", *kinds) in kinds


class States:
    """The reasons and categories of a log's rows, and what the user says of them."""

    def __init__(
        self,
        labels: Mapping[str, Labels],
        headings: Mapping[str, Heading],
        choices: LogChoices,
        ledger: Ledger,
    ) -> None:
        self._worded = {headings[role]: labels[role] for role in ("category", "reason") if role in labels}
        self._flag = (headings["planned"], labels["planned"]) if "planned" in labels else None
        self._ledger, self._told = ledger, {plain(label): kind for label, kind in choices.labels.items()}
        self._names_all_stops = bool(choices.stops)
        # With a column that the user named and the log lacks, its labels need no error of their own.
        if not any(error.code == "no-column-to-overrule" for error in ledger.errors):
            self._tell("planned", choices.planned, "planned")
            self._tell("stops", choices.stops, "stop")

    def _tell(self, setting: str, texts: tuple[str, ...], kind: str) -> None:
        """Take the user's word on these labels, which commas may part. One that no row has is an error."""
        if not texts:
            return
        known = {plain(text or _EMPTY) for column in self._worded.values() for text in column.texts}
        for text in texts:
            for label in [text] if plain(text) in known else text.split(","):
                self._told[plain(label)] = kind
                if plain(label) not in known:
                    self._ledger.add(
                        note("log-reason-missing", self._ledger.place, reason=label, option=setting)
                    )

    def _said(self, column: Labels) -> list[str]:
        """Return the kind that the user gave each of a column's texts, or ""."""
        if not self._told:
            return [""] * len(column.texts)
        said = [self._told.get(plain(text or _EMPTY), "") for text in column.texts]
        if self._names_all_stops and "stop" in said:
            return [kind or "no_stop" for kind in said]
        return said

    def drop_others(self) -> np.ndarray:
        """Drop the rows that are no failure, and return which of them are planned time off.

        The user decides first, then a column of yes and no, then the category, then the reason.
        """
        ledger = self._ledger
        is_planned, is_decided = np.zeros_like(ledger.is_used), ~ledger.is_used
        is_state, is_named, is_unnamed = is_planned.copy(), is_planned.copy(), is_planned.copy()
        said = {heading: self._said(column) for heading, column in self._worded.items()}
        for heading, column in self._worded.items():
            for rows, kind in ((is_planned, "planned"), (is_named, "stop"), (is_unnamed, "no_stop")):
                rows |= column.by_row(told == kind for told in said[heading])
        if self._flag:
            flags = _kinds_by_flag(*self._flag, ledger)
            is_planned |= flags == "planned"
            is_decided |= flags != ""
        planned, states = Counter[str](), Counter[str]()
        for heading, column in self._worded.items():
            pairs = zip(column.texts, said[heading], strict=True)
            kinds = ["" if told == "stop" else kind_of(text, heading) for text, told in pairs]
            by_its_words = column.by_row(kind == "planned" for kind in kinds) & ~is_decided & ~is_planned
            planned += column.among(by_its_words)
            is_planned |= by_its_words
            says_state = column.by_row(kind in ("running", "idle") for kind in kinds)
            states += column.among(says_state & ledger.is_used & ~is_planned & ~is_state)
            is_state |= says_state
            is_decided |= column.by_row(map(bool, kinds))
        is_planned &= ledger.is_used
        ledger.drop(is_planned, "planned")
        ledger.drop(is_state, "running, idle, starved or blocked, which the model works out itself")
        ledger.drop(is_unnamed & ~is_named, "not among the states that were named as stops")
        if planned:
            ledger.add(note("log-planned-by-words", ledger.place, reasons=most_common(planned)))
        elif not (self._flag or is_planned.any() or is_named.any()):
            ledger.add(note("log-nothing-planned", ledger.place))
        if states:
            ledger.add(note("log-states-left-out", ledger.place, states=most_common(states)))
        is_planned &= ~self._is_maintenance(is_planned)
        return np.asarray(is_planned)

    def _is_maintenance(self, is_planned: np.ndarray) -> np.ndarray:
        """Return which planned rows are work on a machine, unless the user named them as planned."""
        found = np.zeros_like(is_planned)
        for column in self._worded.values():
            texts = {text for text in column.among(is_planned) if plain(text) not in self._told}
            found |= column.by_row(
                text in texts and bool(first_kind(text, "maintenance")) for text in column.texts
            )
        return found

    def ask_which_are_stops(self, lengths: np.ndarray, has_changes: bool) -> None:
        """Add an error that lists the states with their hours, unless it is plain which rows are stops."""
        ledger = self._ledger
        for heading, column in self._worded.items():
            if unsure := self._unsure(heading, column, lengths, has_changes):
                ledger.add(self._question(heading, column, lengths, unsure))
                return
            has_changes = False  # only the first column holds the states

    def _question(self, heading: Heading, column: Labels, lengths: np.ndarray, unsure: list[str]) -> Note:
        """Return the question. Its example names the plain stops, or else the state of shortest rows."""
        column = column._replace(texts=[text or _EMPTY for text in column.texts])
        rows, hours = column.among(lengths > 0), column.hours(lengths)
        unsure = [text or _EMPTY for text in unsure]
        stops = [text for text in column.among(self._ledger.is_used) if text not in unsure]
        stops = stops or [min(unsure, key=lambda text: hours[text] / rows[text])]
        # "True" alone would be spelt as a flag with no value.
        example = ",".join(text.replace(",", " ").replace("True", "true") for text in stops)
        values = {"hours": hours, "unsure": unsure, "listing": listing(rows, hours), "stops": example}
        return note("log-states-unsure", heading.place_in(self._ledger.place), **values)

    def _unsure(self, heading: Heading, column: Labels, lengths: np.ndarray, has_changes: bool) -> list[str]:
        """Return the labels that would count as stops, though they may be none."""
        is_used, said = self._ledger.is_used, self._said(column)
        told = {text for text, kind in zip(column.texts, said, strict=True) if kind}
        if len(column.texts) < 2 or self._names_all_stops:
            return []
        if has_changes and not told and not any(kind_of(text, heading) == "running" for text in column.texts):
            return list(column.among(is_used))
        is_open = "planned" not in said  # a user who names some as planned has seen the others
        is_strict = has_changes or "no_stop" in said or (heading.has("state") and is_open)
        is_category = heading.role != "reason" and len(column.texts) <= FEW and is_open and not self._flag
        odd = []
        if not (self._flag and heading.role == "reason"):
            odd = odd_labels(column, lengths, is_used)
        if not (is_strict or is_category or odd):
            return []
        counted = [text for text in column.among(is_used) if text not in told]
        if has_changes:  # "Fault cleared" names a stop, but ends it
            return [
                text for text in counted if not is_plain_stop(text, heading) or first_kind(text, "ending")
            ]
        unsure = [text for text in counted if not is_plain_stop(text, heading)]
        is_mostly_unknown = 2 * sum(map(bool, unsure)) >= sum(map(bool, column.texts)) > 1
        if (is_strict and any(unsure)) or (is_category and is_mostly_unknown) or set(odd) & set(unsure):
            return unsure
        return []

    def check_unread(self, columns: Iterable[tuple[Heading, Labels]], lengths: np.ndarray) -> None:
        """Speak of unread columns that may hold states, by a sample of their first rows. None is quoted."""
        ledger = self._ledger
        for heading, column in columns:
            is_used = ledger.is_used[: len(column.codes)]
            texts = list(filter(None, column.among(is_used)))
            if not 1 < len(texts) <= min(FEW, is_used.sum() / 2):
                continue
            code = "log-column-may-hold-states"
            has_other_rows = any(kind_of(text, heading) not in ("", "unplanned") for text in texts)
            is_only_label = not (self._worded or self._flag)
            if is_only_label or has_other_rows or odd_labels(column, lengths[: len(is_used)], is_used):
                code = "log-column-seems-to-hold-states"
            elif self._flag or self._names_all_stops:
                continue
            pairs, ignored = heading.meaning("state"), heading.meaning(IGNORE)
            ledger.add(
                note(code, heading.place_in(ledger.place), count=len(texts), pairs=pairs, ignored=ignored)
            )

    def as_read(self) -> list[ReadAs]:
        """Return what the user has said of labels, for a reading to keep."""
        return [
            ReadAs("", text or _EMPTY, kind, by="user")
            for column in self._worded.values()
            for text, kind in zip(column.texts, self._said(column), strict=True)
            if kind
        ]


def odd_labels(column: Labels, lengths: np.ndarray, is_used: np.ndarray) -> list[str]:
    """Return the labels that, in any language, look like running or planned time.

    Their rows are many and far longer than the others, or another label is the same after a negation.
    """
    counts, odd = column.among(is_used), []
    for text, count in counts.most_common(FEW):
        negations = (other for other in counts if len(other) > len(text) > 2)
        if len(counts) <= 3 and any(other.lower().endswith(text.lower()) for other in negations):
            odd.append(text)
        elif max(3, counts.total() / 4) <= count < counts.total():
            has_it = column.codes == column.texts.index(text)
            if np.median(lengths[is_used & has_it]) >= 3 * np.median(lengths[is_used & ~has_it]):
                odd.append(text)
    return odd


def _kinds_by_flag(heading: Heading, flags: Labels, ledger: Ledger) -> np.ndarray:
    """Return each row's kind, by a column of yes and no. The first row with neither is an error."""
    meanings = {"yes": "planned", "no": "unplanned", "p": "planned", "u": "unplanned"}
    if first_kind(heading.text, "unplanned"):
        meanings |= {"yes": "unplanned", "no": "planned"}
    answers = (
        (text, first_kind(text.removesuffix(".0"), "yes", "no") or plain(text)) for text in flags.texts
    )
    kinds = flags.by_row(meanings.get(answer) or kind_of(text, heading) for text, answer in answers)
    unreadable = ledger.rows[(kinds == "") & flags.by_row(map(bool, flags.texts)) & ledger.is_used]
    if len(unreadable):
        place = heading.place_in(ledger.place, row=int(unreadable[0]))
        ledger.add(
            note("log-flag-unreadable", place, pairs=heading.meaning(IGNORE), states=heading.meaning("state"))
        )
    return kinds
