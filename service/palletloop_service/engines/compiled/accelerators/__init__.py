"""Faster ways to count a plain line's departures. They define nothing: the kernel gives the same numbers."""

from .choice import plain_departures

__all__ = ["plain_departures"]
