"""Counts a plain line's departures faster. Nothing is defined here: the kernel gives the same numbers."""

from .choice import plain_departures

__all__ = ["plain_departures"]
