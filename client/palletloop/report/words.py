"""Small turns of phrase."""

from ..domain.formats import counted


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves a station's name as it is."""
    return text[:1].upper() + text[1:]


def share(fraction: float) -> str:
    """Rounding never makes "all" or "none" of it."""
    return "under 1%" if 0 < fraction < 0.005 else "over 99%" if 0.995 <= fraction < 1 else f"{fraction:.0%}"


def between(low: str, high: str) -> str:
    """Like "8 to 10 months"."""
    amount, _, unit = low.partition(" ")
    return f"{amount if unit == high.partition(' ')[2] else low} to {high}"


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def duration(time: float) -> str:
    size, unit = (3600, "h") if time >= 3600 else (60, "min") if time >= 180 else (1, "s")
    return f"{number(time / size)} {unit}"


def payback(years: float | None) -> str:
    if years is None:
        return "never"
    if years >= 2:
        return f"{years:.1f} years" if years < 100 else "over 100 years"
    return counted(round(12 * years), "month") if years >= 1 / 12 else "under a month"
