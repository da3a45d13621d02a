PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: install demo check lint test test-logic test-processes tools faults vcan mutants proofs soak commission

# Every process starts sooner from bytecode, which some environments do not write by themselves.
install: $(VENV)/installed
	@$(BIN)/python -m compileall -q zavor hil controller drivers

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	@exec $(BIN)/zavor demo

# The tests on real processes mostly wait, so the rest runs beside them, with whatever time they leave.
check:
	@$(MAKE) --no-print-directory --jobs --output-sync=target lint test

lint: install
	nice -n 19 $(BIN)/ruff check .
	nice -n 19 $(BIN)/ruff format --check .
	nice -n 19 $(BIN)/mypy
	nice -n 19 $(BIN)/lint-imports --no-cache

test: test-logic test-processes
	$(BIN)/pytest -q -m alone tests/deploy

test-logic: install tools
	nice -n 19 $(BIN)/pytest -q -n auto --dist worksteal -m 'not processes'

test-processes: install tools
	$(BIN)/pytest -q -n 2 --dist loadfile -m 'processes and not alone' -rfER

mutants: install
	$(BIN)/python -m tools.mutants
	$(BIN)/python -m tools.train_mutants

proofs: install
	$(BIN)/python -m tools.proofs

faults: install
	$(BIN)/python -m tests.faults.campaign

vcan: install
	tests/kernel/boot.sh $(BIN)/python

commission: install
	mkdir -p build
	$(BIN)/zavor commission campia --html build/campia.html --junit build/campia.xml

soak: install
	$(BIN)/python tools/soak.py

tools:
	@tools/install_debian_packages.sh
