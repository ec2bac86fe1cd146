from .tables import present_value as present
from .tables import sweep_heading as heading
from .tables import sweep_value as shown

__all__ = ["heading", "present", "shown"]
