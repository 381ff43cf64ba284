# Each target sets up what it needs in .venv, with the pinned versions.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test test-product lint benchmark docs

run: .venv/run.stamp
	$(BIN)/slantwise run --config config/config.yaml

# The tests start hundreds of processes, which should not each compile edited files, and the workers fill the cores.
test: CHOSEN := not whole_product
test-product: CHOSEN := whole_product
test test-product: .venv/dev.stamp
	$(BIN)/python -m compileall -q src
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile --no-loadscope-reorder -m "$(CHOSEN)"

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/dev.stamp
	$(BIN)/python -m benchmarks $(WELLS)

docs: .venv/dev.stamp
	$(BIN)/python docs/development/generate.py
	$(BIN)/python docs/development/pictures.py

.venv/run.stamp: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Slantwise needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) -r requirements.txt
	$(INSTALL) --no-deps --editable .
	$(BIN)/python -m compileall -q src
	touch $@

.venv/dev.stamp: .venv/run.stamp requirements-dev.txt
	$(INSTALL) -r requirements-dev.txt
	touch $@
