"""The lines that Start offers to try."""

from functools import cache
from pathlib import Path

import yaml

from ...domain.documents import Document


@cache
def examples() -> list[Document]:
    """Return each example's `name`, what it is `about`, and its `scenario` as typed."""
    text = Path(__file__).with_name("examples.yaml").read_text("utf-8")
    return list(yaml.safe_load(text))
