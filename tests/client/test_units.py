from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from palletloop.inputs import units

SECONDS = {"s": 1, "sec": 1, "ms": Decimal("0.001"), "min": 60, "Minutes": 60, "h": 3600, "hrs": 3600}


@given(
    st.decimals(0, 10**6, places=2),
    st.sampled_from(list(SECONDS)),
    st.sampled_from(["", " ", "\xa0"]),
    st.sampled_from(".,"),
)
def test_a_time_converts_exactly(number, unit, space, mark):
    assert units.seconds(f"{number}{space}{unit}".replace(".", mark)) == float(number * SECONDS[unit])


@given(st.integers(0, 10**6))
def test_a_clock_time(total):
    assert units.seconds(f"{total // 3600}:{total // 60 % 60:02}:{total % 60:02}") == total


@given(
    st.one_of(
        st.text(), st.text("0123456789.,:%/ -eEhmins'_", max_size=12), st.floats(), st.integers(), st.none()
    )
)
def test_anything_gives_a_finite_number_or_a_value_error(value):
    for read in (
        units.seconds,
        units.fraction,
        units.metres,
        units.amount,
        units.whole,
        lambda v: units.per_second(v, 2080),
    ):
        try:
            number = read(value)
        except ValueError:
            continue
        assert abs(number) < float("inf")


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("440/h", 440 / 3600),
        ("7.2 parts per min", 0.12),
        ("900,000/year", 900_000 / 7_488_000),
        ("0.12", 0.12),
        ("360 UPH", 0.1),
    ],
)
def test_rates(text, rate):
    assert units.per_second(text, 2080) == rate


@pytest.mark.parametrize(
    ("read", "text", "said"),
    [
        (units.seconds, "1:30", "minutes or hours"),
        (units.seconds, "5 m", "not a unit of time"),
        (units.seconds, "1,234", "two numbers"),
        (units.fraction, "3", "write 3%"),
        (units.whole, "2.5", "whole number"),
        (lambda text: units.per_second(text, 2080), "3000/day", "not a clear rate"),
    ],
)
def test_what_is_ambiguous_is_refused(read, text, said):
    with pytest.raises(ValueError, match=said):
        read(text)
