"""Defines strict fields, whose messages say what to send instead."""

import difflib
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from marshmallow import Schema, ValidationError, fields, validate

from .. import limits

# Marks on a field's description, which `contract.py` acts on and removes.
IMPLIED, TAKES_NUMBERS = "x-implied", "x-takes-numbers"

_KINDS = {dict: "an object", list: "a list", bool: "true or false", type(None): "null"}
_MESSAGES = {"required": "is missing: it is required", "null": "is null: give a value"}
_DIGITS = "^[0-9]{1,19}$"


class Implied(NamedTuple):
    """A default for a key whose absence means something, so that sending the value is not the same.

    Generated clients send every `default:` of the spec, so this one is stated in the description only.
    """

    value: float


def shown(value: object) -> str:
    return _KINDS.get(type(value)) or repr(value)[:40]


def suggestion(word: str, known: Collection[str]) -> str:
    spellings = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word[:60].lower(), spellings, n=1)
    return f'did you mean "{spellings[close[0]]}"?' if close else f"use one of {', '.join(known)}"


def number(value: Any, low: float, high: float) -> float:
    if type(value) not in (int, float):
        raise ValidationError(f"must be a number, not {shown(value)}")
    if not low <= value <= high:
        raise ValidationError(f"must be from {low:,.12g} to {high:,.12g}, not {shown(value)}")
    return value  # type: ignore[no-any-return]


def whole(value: Any, low: int, high: int) -> int:
    if type(value) not in (int, float) or value != int(value):
        raise ValidationError(f"must be a whole number, not {shown(value)}")
    if not low <= value <= high:
        raise ValidationError(f"must be from {low:,} to {high:,}, not {shown(value)}")
    return int(value)


def items(value: Any, fewest: int, most: int) -> list[Any]:
    if not isinstance(value, list):
        raise ValidationError(f"must be a list, not {shown(value)}")
    if not fewest <= len(value) <= most:
        raise ValidationError(f"must hold from {fewest:,} to {most:,} items, not {len(value):,}")
    return value


def options(description: str, default: Any = ..., **spec: Any) -> dict[str, Any]:
    """Return a field's arguments.

    With no default it is required. With a default of None it may be left out, and then stays out.
    """
    if isinstance(default, Implied):
        return options(
            f"{description} By default {default.value:,g}.", default.value, **spec, **{IMPLIED: True}
        )
    arguments = {"metadata": {"description": description, **spec}, "error_messages": _MESSAGES}
    if default is ...:
        return arguments | {"required": True}
    if default is None:
        return arguments
    return arguments | {"load_default": default}


class Strict(Schema):
    """Refuses unknown keys, and reads an optional key that is null as not given."""

    error_messages = {"type": "must be an object"}  # noqa: RUF012

    def load(self, data: Any, **arguments: Any) -> Any:
        # Not a `pre_load` hook, because validators that ask for the original would still see the nulls.
        if isinstance(data, Mapping):
            self._refuse_unknown_keys(data)
            known = self.load_fields
            data = {key: value for key, value in data.items() if value is not None or known[key].required}
        return super().load(data, **arguments)

    def _refuse_unknown_keys(self, data: Mapping[str, Any]) -> None:
        for key in data:
            if key not in self.load_fields:
                raise ValidationError(
                    {key[:60]: [f"is not a known key: {suggestion(key, self.load_fields)}"]}
                )


class Number(fields.Float):
    def __init__(self, low: float, high: float, description: str, default: Any = ...) -> None:
        super().__init__(**options(description, default, minimum=low, maximum=high))
        self.bounds = low, high

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        return number(value, *self.bounds)


class Whole(fields.Integer):
    def __init__(self, low: int, high: int, description: str, default: Any = ...) -> None:
        super().__init__(**options(description, default, minimum=low, maximum=high))
        self.bounds = low, high

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        return whole(value, *self.bounds)


class LargeWhole(Whole):
    """Also takes its digits as text, which JavaScript does not round. It loads, and is echoed, as sent."""

    def __init__(self, high: int, description: str, default: Any = ...) -> None:
        super().__init__(0, high, description, default)
        self.metadata = {**self.metadata, "type": ["integer", "string"], "pattern": _DIGITS}

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if isinstance(value, str) and re.fullmatch(_DIGITS, value):
            whole(int(value), *self.bounds)
            return value
        return whole(value, *self.bounds)


class Name(fields.String):
    """A name, or a reference to one. A spreadsheet sends station 10 as a number, which loads as "10"."""

    def __init__(self, description: str, default: Any = None) -> None:
        length = validate.Length(1, limits.NAME_LENGTH, error="must have from {min} to {max} characters")
        super().__init__(validate=length, **options(description, default, **{TAKES_NUMBERS: True}))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if isinstance(value, str):
            return value
        if type(value) not in (int, float):
            raise ValidationError(f"must be text or a number, not {shown(value)}")
        return str(value).removesuffix(".0")


class Flag(fields.Boolean):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError(f"must be true or false, not {shown(value)}")
        return value


class Choice(fields.String):
    def __init__(self, choices: tuple[str, ...], description: str, *, has_default: bool = True) -> None:
        super().__init__(**options(description, choices[0] if has_default else None, enum=list(choices)))
        self.choices = choices

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if value not in self.choices:
            raise ValidationError(f"{shown(value)} is not known: {suggestion(shown(value), self.choices)}")
        return str(value)


class Items(fields.List[Any]):
    """Checks a list's length before its items, and stops at the first bad one."""

    def __init__(self, inner: Any, fewest: int, most: int, description: str, default: Any = ...) -> None:
        super().__init__(inner, **options(description, default, minItems=fewest, maxItems=most))
        self.bounds = fewest, most

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        loaded = []
        for index, item in enumerate(items(value, *self.bounds)):
            try:
                loaded.append(self._item(item))
            except ValidationError as error:
                raise ValidationError({index: error.messages}) from None
        return loaded

    def _item(self, item: Any) -> Any:
        return self.inner.deserialize(item)
