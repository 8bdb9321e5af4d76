# Needs only make and Python 3.11 or later. Each target installs what it uses.

PYTHON ?= $(firstword $(foreach name,python3 python3.13 python3.12 python3.11,\
	$(shell $(name) -c 'import sys; sys.version_info >= (3, 11) and print(sys.executable)' 2>/dev/null)))
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder
BENCHMARKS := $(filter-out __init__,$(basename $(notdir $(wildcard benchmarks/*.py)))) \
	$(patsubst benchmarks/%/__main__.py,%,$(wildcard benchmarks/*/__main__.py))

# What a verdict rests on, and the way from an upload to a sign-off. No browser, server or second database,
# and none of the slow tests that are left out on PostgreSQL.
QUICK := tests/calculations/engine tests/calculations/verdicts tests/calculations/implementations \
	tests/calculations/code tests/calculations/drafting tests/site/oracles/test_signing_off.py \
	tests/site/verification/test_false_verification.py tests/site/help

# Django's settings create a data folder, and checks must not touch the user's own.
SCRATCH := DATABASE_URL= SEMCOMPLIANCE_HOME=.venv/scratch

.PHONY: install run quick test test-postgres lint tools pictures bench constraints
.NOTPARALLEL:

install: .venv/installed
	@.ci/system-packages run
	@$(BIN)/python -m compileall -q calculations semcompliance

run: install
	$(BIN)/semcompliance serve --demo --port $(PORT)

quick: lint
	$(PYTEST) -m 'not any_database' $(QUICK)

test: lint
	$(PYTEST)

test-postgres: tools
	@.ci/system-packages postgres
	$(PYTEST) --postgres -m database

lint: tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(SCRATCH) $(BIN)/mypy
	$(BIN)/lint-imports
	$(SCRATCH) $(BIN)/python manage.py makemigrations --check --dry-run

tools: install .venv/installed-dev
	@.ci/system-packages test

pictures: tools
	$(BIN)/python -m tests.tutorial

bench: $(addprefix bench-,$(BENCHMARKS))

bench-%: install .venv/installed-dev
	$(BIN)/python -m benchmarks.$*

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
