# Needs Python 3.11 to 3.14. To choose the interpreter: make PYTHON=python3.12 install
PYTHON ?= python3
VENV ?= .venv
# Further options for pytest, the server or the benchmark: make test ARGS="-k dates"
ARGS ?=

BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: help install demo test lint serve bench

help:
	@echo "make install  build $(VENV) with the pinned dependencies"
	@echo "make demo     anonymise an invented report"
	@echo "make test     run the linters and pytest"
	@echo "make lint     run ruff, import-linter and mypy only"
	@echo "make serve    run the web pages and the API on 127.0.0.1:8000"
	@echo "make bench    compare the speed with stock Presidio's"

install: $(INSTALLED)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("csr-redact needs Python 3.11 to 3.14. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing the dependencies into $(VENV); the first time takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[dev]"
	$(BIN)/python -m compileall -q nlp_models risk service
	@touch $@

demo: install
	rm -rf demo/sample demo/result
	$(BIN)/python -m samples --out demo/sample
	$(BIN)/csr-redact assess demo/sample/sample-csr.pdf --population demo/sample/population.csv --out demo/result
	@echo
	@echo "The results are in demo/result. Compare demo/sample/sample-csr.pdf with"
	@echo "demo/result/public/sample-csr.redacted.pdf."

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

# A file's tests stay in one process, so that they share its slow fixtures.
test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

serve: install
	$(BIN)/csr-redact serve $(ARGS)

bench: install
	$(BIN)/python -m benchmarks.speed $(ARGS)
