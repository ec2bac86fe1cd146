from .tables import advice_footnote as footnote
from .tables import advice_table as table

__all__ = ["footnote", "table"]
