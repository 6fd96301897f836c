PYTHON ?= python3
BIN := .venv/bin
# Quicker than pip's own byte-compiling. Without either, PYTHONDONTWRITEBYTECODE adds seconds to every start.
COMPILE := -$(BIN)/python -m compileall -qq -j 0 -x '/(tests|mypy|mypyc|pip)/' .venv/lib

.PHONY: figure4 test test-oldest lint docs wheel benchmarks findings

figure4: .venv/installed
	$(BIN)/lpgame solve figure4

test: .venv/installed-dev
	$(BIN)/pytest -q -n 2 --dist worksteal

test-oldest: build/oldest/installed
	build/oldest/bin/pytest -q -n 2 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

docs: .venv/installed-dev
	$(BIN)/sphinx-build -q -E --fail-on-warning -c docs -d build/doctrees . build/manual
	@echo "The manual starts at build/manual/index.html"

# Built from a copy of the tracked files, all of which it must hold.
wheel: | $(BIN)/pip
	rm -rf build/source build/wheel && mkdir -p build/source
	git ls-files | tar -cT - | tar -xC build/source
	$(BIN)/pip wheel -q --no-deps --wheel-dir build/wheel build/source
	git ls-files discretize lpgame validation | $(BIN)/python -c 'import sys, zipfile; \
		missing = set(sys.stdin.read().split()) - set(zipfile.ZipFile(sys.argv[1]).namelist()); \
		sys.exit(f"the wheel lacks {sorted(missing)}" if missing else 0)' build/wheel/*.whl

benchmarks: .venv/installed-dev
	-$(BIN)/pip install -q --only-binary open_spiel,pygambit -e '.[peers]'
	$(BIN)/python -m benchmarks

findings: .venv/installed-dev
	$(BIN)/python -m benchmarks.findings

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q --no-compile -e .
	$(COMPILE)
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q --no-compile -e '.[dev]'
	$(COMPILE)
	touch $@ .venv/installed

build/oldest/installed: pyproject.toml .ci/oldest.py
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python .ci/oldest.py > $(@D)/constraints.txt
	$(@D)/bin/pip install -q -c $(@D)/constraints.txt -e '.[dev]'
	touch $@
