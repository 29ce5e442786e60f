# Each target sets up what it needs, in .venv. All that it takes is Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench soak reference install-test

demo: .venv/.demo
	$(BIN)/logrobot demo
	@echo 'To use them in this clone, first run: . $(BIN)/activate'

test: .venv/.dev
	$(BIN)/pytest -n auto --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m benchmarks.score_speed
	$(BIN)/python -m benchmarks.country_speed
	$(BIN)/python -m benchmarks.awkward_logs
	$(BIN)/python -m benchmarks.rush
	$(BIN)/python -m benchmarks.receipt
	$(BIN)/python -m benchmarks.idle
	$(BIN)/python -m benchmarks.web
	$(BIN)/python -m benchmarks.open_edition
	$(BIN)/python -m benchmarks.visitors 120
	$(BIN)/python -m benchmarks.preview

soak: .venv/.dev
	$(BIN)/python -m benchmarks.soak

reference: .venv/.dev
	$(BIN)/python -m tools.reference

# It boots Debian guests, which takes root. Where it cannot, it says so and succeeds.
install-test: .venv/.dev
	$(BIN)/python -m tests.install

.venv/.demo .venv/.dev: .venv/.%: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name one: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	$(BIN)/python -m compileall -q robot scoring
	@touch $@
