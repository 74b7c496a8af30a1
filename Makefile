PYTHON ?= python3
BIN := .venv/bin
RUNNABLE := .venv/.runnable
READY := .venv/.ready
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: run test lint bench docs soundness mutation fuzz

run: $(RUNNABLE)
	$(BIN)/qmlprove replay sessions/hadamard.qmlp

test: lint
	$(BIN)/pytest -q -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	QMLPROVE_UPDATE=1 $(BIN)/pytest -q tests/test_docs.py

bench: $(READY)
	$(BIN)/python -m benchmarks

fuzz: $(READY)
	$(INSTALL) ".[checks]"
	$(BIN)/python -m checks.fuzz script
	$(BIN)/python -m checks.fuzz certificate
	$(BIN)/python -m checks.fuzz qasm

soundness: $(READY)
	$(BIN)/python -m checks.soundness

mutation: $(READY)
	$(BIN)/python -m checks.mutation

$(RUNNABLE): pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	$(BIN)/python -m compileall -q qmlprove
	touch $@

$(READY): $(RUNNABLE)
	$(INSTALL) ".[dev]"
	touch $@
