from ..domain.runs import roomiest as roomiest
from .connection import with_default_run as with_default_run
