"""The conservative kernel serves long lines that share a crew. It never has to go back."""

from .batch import conservative_departures, draws_once

__all__ = ["conservative_departures", "draws_once"]
