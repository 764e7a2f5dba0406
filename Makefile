# Every target makes the virtual environment that it needs. `make PYTHON=python3.12 ...` chooses the interpreter.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
DEPENDENCIES := pyproject.toml constraints.txt
# The targets start many processes, and without bytecode each would compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help demo test lint bench validate
# Two pips must not write one environment at once.
.NOTPARALLEL:

help:
	@echo "make demo      run the girder through the embedded service and write its report"
	@echo "make test      run the tests"
	@echo "make lint      check style, types and imports"
	@echo "make bench     measure speed and memory"
	@echo "make validate  compute the tables of docs/validation.md again"

demo: .venv/has-product
	@$(BIN)/python scripts/demo.py

# A file stays in one process, with its fixtures. tests/conftest.py orders the files and counts the processes.
test: .venv/has-dev .venv/has-generator
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-bench
	$(BIN)/python -m benchmarks

validate: .venv/has-bench
	$(BIN)/python -m validation

# pip is the last thing that venv makes, so a half-made environment is made again.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "rebarlife needs Python 3.11 or later, but '$(PYTHON) --version' says: $$($(PYTHON) --version 2>&1)" >&2; \
		echo "Install a newer one and name it, as in: make PYTHON=python3.12 $(MAKECMDGOALS)" >&2; \
		exit 1; }
	$(PYTHON) -m venv --clear .venv

.venv/has-product: $(DEPENDENCIES) | $(BIN)/pip
	@echo "Installing rebarlife into .venv"
	@$(INSTALL) .
	@touch $@

.venv/has-dev: $(DEPENDENCIES) | $(BIN)/pip
	@echo "Installing rebarlife and its development tools into .venv"
	@$(INSTALL) '.[dev]'
	@touch $@ .venv/has-product

# The benchmarks start their services with the tests' harness.
.venv/has-bench: $(DEPENDENCIES) | $(BIN)/pip
	@echo "Installing rebarlife and its benchmarks' baselines into .venv"
	@$(INSTALL) '.[dev,bench]'
	@touch $@ .venv/has-dev .venv/has-product

# The client generator pins older httpx and typer than the service's, so it has an environment of its own.
.venv/has-generator: tests/schema/generator.txt | $(BIN)/pip
	@echo "Installing the client generator into .venv/generator"
	@$(BIN)/python -m venv --clear --without-pip .venv/generator
	@$(BIN)/python -m pip --python .venv/generator/bin/python install --quiet --disable-pip-version-check --no-compile --requirement $<
	@touch $@
