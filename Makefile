PYTHON ?= python3
CORES ?= all
OPTIONS ?=
BIN := .venv/bin

.PHONY: run papers test lint install

run: install
	$(BIN)/snakemake --cores $(CORES) $(OPTIONS)

# With OPTIONS="config/real_data.yaml --config data=FOLDER", the papers run on real files.
papers: install
	$(BIN)/snakemake --cores $(CORES) --configfile config/papers.yaml $(OPTIONS)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 $(OPTIONS)

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[test]'
	@# pip compiles no editable package, and where Python may not write bytecode, every job would compile it again.
	$(BIN)/python -m compileall -q workflow/heatwright
	touch $@

.venv/dev-installed: .venv/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[test,dev]'
	touch $@
