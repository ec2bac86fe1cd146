"""Reads a request's time: a number of seconds, or a distribution."""

from typing import Any

from marshmallow import ValidationError, fields

from ...model import times
from .. import limits
from .fields import items, number, options, shown, suggestion

_RANGES = {"mean": (limits.SHORTEST_TIME, limits.LONGEST_TIME), "shape": (0.01, 1e6)}
_RANGES["scale"] = _RANGES["mean"]
_ANY_TIME = (0, limits.LONGEST_TIME)
_PARAMETERS = {key for _, forms in times.DISTRIBUTIONS.values() for form in forms for key in form}


def to_time(value: Any) -> times.Time:
    """Return the model's time, or raise ValidationError."""
    if not isinstance(value, dict):
        if type(value) not in (int, float):
            example = '{"distribution": "exponential", "mean": 36}'
            raise ValidationError(
                f"must be a number of seconds or an object like {example}, not {shown(value)}"
            )
        return times.fixed(number(value, *_ANY_TIME))
    name = value.get("distribution")
    if not isinstance(name, str) or name not in times.DISTRIBUTIONS:
        cause = "is missing" if name is None else f"{shown(name)} is not known"
        raise ValidationError({"distribution": [f"{cause}: {suggestion(shown(name), times.DISTRIBUTIONS)}"]})
    build, forms = times.DISTRIBUTIONS[name]
    given = [key for key in value if key != "distribution"]
    if set(given) not in [set(form) for form in forms]:
        wanted = ", or ".join(" and ".join(form) for form in forms)
        raise ValidationError(f"{name} takes {wanted}, but got {', '.join(given)[:80] or 'nothing'}")
    try:
        time = build(**{key: _parameter(key, value[key]) for key in given})
    except ValueError as error:
        raise ValidationError(str(error)) from None
    if time.mean > limits.LONGEST_TIME or time.sd > limits.SPREAD * max(time.mean, limits.SHORTEST_TIME):
        raise ValidationError(
            f"has a mean of {time.mean:.3g} s and a standard deviation of {time.sd:.3g} s: keep the mean "
            f"within {limits.LONGEST_TIME:,.0f} s and the deviation within {limits.SPREAD} times the mean"
        )
    return time


def scaled_time(time: Any, factor: float) -> Any:
    """Return a request's time, so many times as long and with the same shape."""
    if not isinstance(time, dict):
        return factor * time
    if not factor:
        return 0
    longer = dict(time)
    for key in time.keys() - {"distribution", "shape"}:
        longer[key] = [factor * value for value in time[key]] if key == "values" else factor * time[key]
    return longer


def _parameter(key: str, value: Any) -> Any:
    try:
        if key == "values":
            return [number(item, *_ANY_TIME) for item in items(value, 1, limits.OBSERVED_VALUES)]
        return number(value, *_RANGES.get(key, _ANY_TIME))
    except ValidationError as error:
        raise ValidationError({key: error.messages}) from None


class TimeField(fields.Field[Any]):
    """Keeps the value as it was sent, without null parameters, so that the answer can echo it."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if isinstance(value, dict):
            value = {key: part for key, part in value.items() if part is not None or key not in _PARAMETERS}
        to_time(value)
        return value


class TimesByName(fields.Dict):
    def __init__(self, description: str) -> None:
        super().__init__(fields.String(), TimeField(), **options(description, None))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, dict) or len(value) > limits.PRODUCTS:
            raise ValidationError(
                f'must be an object like {{"Large": 10}}, of at most {limits.PRODUCTS} products'
            )
        given = {name: time for name, time in value.items() if time is not None}
        for name, time in given.items():
            try:
                given[name] = TimeField().deserialize(time)
            except ValidationError as error:
                raise ValidationError({name[:60]: error.messages}) from None
        return given


def _parameter_spec(key: str) -> dict[str, Any]:
    low, high = _RANGES.get(key, _ANY_TIME)
    spec = {"type": "number", "minimum": low, "maximum": high}
    if key == "values":
        return {"type": "array", "items": spec, "minItems": 1, "maxItems": limits.OBSERVED_VALUES}
    return spec


TIME_SPEC = {
    "description": (
        "Seconds: a number for a fixed time, or a distribution. Every parameter but `shape` is in seconds. "
        "Another distribution's parameter is passed over if it is null."
    ),
    "examples": [5, {"distribution": "exponential", "mean": 36}],
    "oneOf": [
        _parameter_spec("value"),
        *(
            {
                "title": f"{name} ({', '.join(form)})",
                "type": "object",
                "properties": {
                    "distribution": {"const": name},
                    **{key: _parameter_spec(key) for key in form},
                },
                "required": ["distribution", *form],
                "additionalProperties": False,
            }
            for name, (_, forms) in times.DISTRIBUTIONS.items()
            for form in forms
        ),
    ],
}
