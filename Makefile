PYTHON ?= python3
BIN := .venv/bin
SET ?= quick

.PHONY: install demo test lint bench

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	$(BIN)/python -m compileall -q fairopt
	touch $@

demo: install
	mkdir -p build
	$(BIN)/python -c "import fairopt, networkx as nx; \
	fairopt.write_instance(fairopt.Instance.from_networkx(nx.karate_club_graph(), color='club'), 'build/karate.json')"
	$(BIN)/fairopt solve build/karate.json --fairness 1/2 --certificate build/karate.proof.json
	$(BIN)/fairopt verify build/karate.json build/karate.proof.json

test: install
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: install
	$(BIN)/python -m benchmarks --set $(SET) $(if $(DATA),--data "$(DATA)")
