PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# A version, which uv finds or downloads, or the path of an interpreter.
OLDEST_PYTHON ?= 3.11
NEWEST_PYTHON ?= 3.15
UV := $(BIN)/uv

.PHONY: compare test test-catalog test-versions test-oldest test-newest lint reference

compare: $(VENV)/.installed
	$(BIN)/workbench compare --out results

# Two test processes fill two cores, so more threads would only wait for each other.
test test-catalog: export OPENBLAS_NUM_THREADS = 1

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n 2 --dist worksteal

test-catalog: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n 2 -m catalog tests

test-versions: test-oldest test-newest

test-oldest test-newest: test-%: $(VENV)/%/.installed
	$(VENV)/$*/bin/pytest -q -n 2

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: $(VENV)/.installed
	$(BIN)/python docs/write_reference.py

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e '.[dev]'
	touch $@ $(VENV)/.installed

$(VENV)/.installed-benchmarks: $(VENV)/.installed-dev
	$(BIN)/pip install -q -e '.[benchmarks]'
	touch $@

$(UV): | $(BIN)/pip
	$(BIN)/pip install -q uv

# Each library at its lower bound, beside today's test tools.
$(VENV)/oldest/.installed: pyproject.toml | $(UV)
	$(UV) venv -q --clear --python $(OLDEST_PYTHON) $(@D)
	$(UV) pip compile -q --python $(@D) --resolution lowest-direct --no-deps \
		--extra dask --extra scip --output-file $(@D)/oldest.txt pyproject.toml
	$(UV) pip install -q --python $(@D) --constraint $(@D)/oldest.txt -e '.[dev]'
	touch $@

$(VENV)/newest/.installed: pyproject.toml | $(UV)
	$(UV) venv -q --clear --python $(NEWEST_PYTHON) $(@D)
	$(UV) pip install -q --python $(@D) -e '.[dev]'
	touch $@

# The store holds the networks, which may not be passed on, so only tables and charts are copied.
study-%: $(VENV)/.installed
	$(BIN)/workbench study reports/$*.toml --out results/studies/$* --jobs 2
	rm -rf reports/$* && mkdir reports/$*
	cd results/studies/$* && cp -r report.md summary.csv tables figures "$(CURDIR)/reports/$*"
	rm -rf reports/$*/figures/instances

benchmark-%: $(VENV)/.installed-benchmarks
	$(BIN)/python reports/benchmarks/$*.py
