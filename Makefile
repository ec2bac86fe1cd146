PYTHON ?= python3
BIN := .venv/bin
MANIFESTS := pyproject.toml client/requirements.txt client/requirements-shared.txt client/extra-ui.txt service/requirements.txt

.PHONY: run ui test test-slow lint openapi pins validation

run: .venv/installed
	$(BIN)/palletloop optimize thesis-2

ui: .venv/installed
	$(BIN)/palletloop ui

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile

test-slow: .venv/installed-dev node_modules/installed
	$(BIN)/pytest -m slow

lint: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

openapi: .venv/installed
	$(BIN)/python -m palletloop_service.web.spec openapi.yaml client/palletloop/inputs/ranges.json

pins: .venv/installed
	$(BIN)/python -m pip install --quiet --dry-run --ignore-installed --report - \
		-r client/requirements-shared.txt -r service/requirements.txt | $(BIN)/python -c "$$PINS" > service/pins.txt

validation: .venv/installed
	$(BIN)/palletloop reproduce --out out/thesis --hybrid --overwrite
	cp out/thesis/validation.md docs/validation.md

define PINS
import json, sys
print("# The image's exact versions, written by `make pins`.")
found = (item["metadata"] for item in json.load(sys.stdin)["install"])
print(*sorted(f"{package['name'].lower()}=={package['version']}" for package in found), sep="\n")
endef
export PINS

node_modules/installed: package.json package-lock.json
	npm ci --silent --ignore-scripts
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(MANIFESTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: $(MANIFESTS) requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch .venv/installed $@
