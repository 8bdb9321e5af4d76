# Needs only make and Python 3.11 or later. Each target installs what it uses.

PYTHON ?= $(firstword $(foreach name,python3 python3.13 python3.12 python3.11,\
	$(shell $(name) -c 'import sys; sys.version_info >= (3, 11) and print(sys.executable)' 2>/dev/null)))
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

# Django's settings create a data folder, and checks must not touch the user's own.
SCRATCH := DATABASE_URL= SEMCOMPLIANCE_HOME=.venv/scratch

.PHONY: install run test test-postgres lint tools bench constraints

install: .venv/installed
	@.ci/system-packages run

run: install
	$(BIN)/semcompliance serve --demo --port $(PORT)

test: lint
	$(BIN)/pytest --numprocesses auto --dist loadfile

test-postgres: tools
	$(BIN)/pytest --numprocesses auto --dist loadfile --postgres tests/site tests/journeys

lint: tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(SCRATCH) $(BIN)/mypy
	$(BIN)/lint-imports
	$(SCRATCH) $(BIN)/python manage.py makemigrations --check --dry-run

tools: install .venv/installed-dev
	@.ci/system-packages test

bench: install
	$(BIN)/python -m benchmarks.market_year
	$(BIN)/python -m benchmarks.load

constraints: .venv/installed-dev
	$(BIN)/python -m pip list --format freeze --exclude semcompliance --exclude pip --exclude setuptools > constraints.txt

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) .
	@touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) '.[dev]'
	@touch $@

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Python 3.11 or later was not found. Install it, or name it: make PYTHON=/path/to/python"; exit 1; }
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || .ci/system-packages venv
	$(PYTHON) -m venv .venv
