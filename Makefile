PYTHON ?= python3
BIN := .venv/bin
SET ?= quick

.PHONY: install demo test test-long test-oldest lint bench

install demo test test-long test-oldest:
	@$(PYTHON) tasks.py $@

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: install
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[bench]"
	$(BIN)/python -m benchmarks --set $(SET) $(if $(DATA),--data "$(DATA)")
