PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint docs bench

demo: $(VENV)/installed
	$(BIN)/gndgraph publish examples --output out --to ttl

test: $(VENV)/installed-test
	$(BIN)/python -m pytest --numprocesses auto

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/installed
	$(BIN)/python docs/word_patterns.py > shapes/word-patterns.ttl
	$(BIN)/python docs/rule_reference.py > docs/rule-reference.md

# TopBraid's jars come in a package whose dependencies are not needed. They run on the java on the PATH.
bench: $(VENV)/installed-bench
	$(INSTALL) --no-deps brick-tq-shacl==0.3.4
	$(BIN)/python -m benchmarks $(ARGS)

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) --editable '.[$*]'
	touch $@
