from ..domain.formats import share

__all__ = ["share"]
