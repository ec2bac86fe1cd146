"""The salabim engine: the definition of the line."""

from .model import replicate

__all__ = ["replicate"]
