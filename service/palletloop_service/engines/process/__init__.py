"""The salabim engine defines how the line behaves."""

from .world import replicate

__all__ = ["replicate"]
