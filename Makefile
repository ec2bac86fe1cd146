PYTHON ?= python3
BIN := .venv/bin
MANIFESTS := pyproject.toml client/requirements.txt service/requirements.txt

.PHONY: run test lint openapi

run: .venv/installed
	$(BIN)/palletloop optimize thesis-2

test: .venv/installed-dev
	$(BIN)/pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: .venv/installed
	$(BIN)/python -m palletloop_service.web.spec openapi.yaml

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(MANIFESTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: $(MANIFESTS) requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch .venv/installed $@
