PYTHON ?= python3
BIN := .venv/bin
SET ?= quick

.PHONY: install demo test test-long test-oldest docs examples lint bench proofs

install demo test test-long test-oldest docs examples:
	@$(PYTHON) tasks.py $@

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npm install --silent --no-audit --no-fund
	npm run --silent lint

# Coq checks the bounds in a copy of their sources. coqchk then checks what Coq compiled, with its kernel alone.
proofs:
	rm -rf build/proofs
	mkdir -p build
	cp -r proofs build/proofs
	cd build/proofs && coq_makefile -f _CoqProject -o Makefile && $(MAKE) -j2 && coqc -Q . Fairopt Theorems.v > assumptions.txt
	cd build/proofs && ! grep -v -E '^(Axioms:| |Classical_Prop\.|ClassicalDedekindReals\.|FunctionalExtensionality\.)' assumptions.txt
	cd build/proofs && coqchk -silent -Q . Fairopt $$(sed -n 's/\(.*\)\.v$$/-norec Fairopt.\1/p' _CoqProject)

bench: install
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[bench]"
	$(BIN)/python -m benchmarks --set $(SET) $(if $(DATA),--data "$(DATA)")
