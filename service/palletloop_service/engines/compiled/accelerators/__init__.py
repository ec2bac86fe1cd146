"""Faster ways to count a plain line's departures. They define nothing: the kernel gives the same numbers."""

from .vector_batch import plain_departures

__all__ = ["plain_departures"]
