# Each target installs what it needs on first use: into .venv, but for floor, newest and aarch64, which have their own folders.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
POINTS ?= 1e7
SOAK_SECONDS ?= 300
FLOOR := .venv-floor
NEWEST := .venv-newest-$(shell $(PYTHON) -c "import sys; print(sys.implementation.cache_tag + getattr(sys, 'abiflags', ''))")

.PHONY: run test floor newest aarch64 lint figures bench data art limits soak mutate

run: $(VENV)/has-package
	$(BIN)/python examples/million_points.py

test: $(VENV)/has-test
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

# With its own cache, since a change of Numba's version would empty the usual one.
floor: $(FLOOR)/has-test
	NUMBA_CACHE_DIR="$(abspath $(FLOOR))/kernels" $(FLOOR)/bin/python -m pytest -q $(or $(TESTS),-n 2 --dist worksteal)

newest: $(NEWEST)/has-test
	$(NEWEST)/bin/python -m pytest -q $(or $(TESTS),-n 2 --dist worksteal)

aarch64:
	PYTHON="$(PYTHON)" tests/aarch64.sh $(or $(TESTS),tests/compiler/test_portability.py)

mutate: $(VENV)/has-test
	$(BIN)/python -m tests.mutate

lint: $(VENV)/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

figures: $(VENV)/has-plot
	$(BIN)/python examples/paper.py

bench: $(VENV)/has-bench
	$(BIN)/python -m bench

data: $(VENV)/has-bench
	$(BIN)/python -m bench.data

art: $(VENV)/has-bench .art/unpacked
	$(BIN)/python -m bench.art

# It needs Debian and npm, and installs nothing.
.art/unpacked:
	mkdir -p .art
	cd .art && apt-get download fonts-ebgaramond && dpkg -x fonts-ebgaramond*.deb font
	cd .art && tar -xzf "$$(npm pack --silent @twemoji/svg@15.0.0)"
	touch $@

limits: $(VENV)/has-package
	$(BIN)/python -m bench.limits

soak: $(VENV)/has-test
	$(BIN)/python -m bench.soak $(POINTS)
	$(BIN)/python -m tests.soak_forms $(SOAK_SECONDS)

$(BIN)/python $(FLOOR)/bin/python $(NEWEST)/bin/python:
	$(PYTHON) -m venv $(@:/bin/python=)

$(VENV)/has-package: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@

$(FLOOR)/has-test: pyproject.toml | $(FLOOR)/bin/python
	$(FLOOR)/bin/python -m pip install -q -e ".[test]" numba==0.61.2 numpy==2.2.0
	touch $@

# polars has no wheel for a free-threaded Python, and no marker can say so. The tests that need it are then left out.
$(NEWEST)/has-test: pyproject.toml | $(NEWEST)/bin/python
	$(NEWEST)/bin/python -m pip install -q --upgrade --upgrade-strategy eager -e ".[test-core]"
	-$(NEWEST)/bin/python -m pip install -q --upgrade --only-binary :all: polars
	touch $@
