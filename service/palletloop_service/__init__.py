"""The palletloop service: a model of a closed-loop assembly line, its costs, and an HTTP API on top."""

__version__ = "0.1.0"

# Raise this whenever the same request would get other numbers: clients refuse to mix model versions.
MODEL_VERSION = "1"
