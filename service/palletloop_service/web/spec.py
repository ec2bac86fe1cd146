"""The OpenAPI document, generated from the schemas: `python -m palletloop_service.web.spec FILE`."""

import sys
from pathlib import Path

import yaml

from .app import create_app


def spec_yaml() -> str:
    text = yaml.safe_dump(create_app().config["SPEC"], sort_keys=False, allow_unicode=True, width=110)
    return f"# Generated from the service's schemas by `make openapi`.\n{text}"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(spec_yaml(), encoding="utf-8")
