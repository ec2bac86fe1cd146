"""The salabim engine defines how the line behaves."""

from .model import replicate

__all__ = ["replicate"]
