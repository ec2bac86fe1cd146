"""The palletloop service models a closed-loop assembly line and its costs, and serves both over HTTP."""

__version__ = "0.1.0"

# Raise this whenever the same request would get other numbers: clients refuse to mix model versions.
MODEL_VERSION = "1"
