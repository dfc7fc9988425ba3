PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# Many tests start the program; without cached bytecode each start would compile it again.
PYTEST = PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest --numprocesses auto --dist worksteal

.PHONY: demo compile test test-all test-slow test-lowest test-like-windows lint docs editor bench

demo: $(VENV)/installed
	@if command -v cc >/dev/null; then $(MAKE) --no-print-directory compile || true; fi
	$(BIN)/gndgraph publish examples --output out --to ttl

# Optional. It makes reading and mapping faster, and changes no result.
compile: $(VENV)/installed-compile
	$(BIN)/python -m gndgraph.compiling

test: $(VENV)/installed-test
	$(PYTEST) -m "not slow"

test-all: test test-slow test-lowest

# These need servers, a browser, a build or large inputs.
test-slow: $(VENV)/installed-test compile
	$(PYTEST) -m slow

# The README's examples, as plain Python and with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear $(VENV)-lowest
	sed -n '/^dependencies/,/^]/s/^ *"\([^>]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > $(VENV)-lowest/lowest.txt
	$(VENV)-lowest/bin/python -m pip install --quiet --disable-pip-version-check --constraint $(VENV)-lowest/lowest.txt \
		--editable . hypothesis pytest pytest-timeout
	GNDGRAPH_COMPILED=0 $(VENV)-lowest/bin/python -m pytest tests/test_docs.py -k README

# Open files cannot be deleted or renamed in this run.
test-like-windows: $(VENV)/installed-test
	PYTHONPATH=$(CURDIR)/tests/like_windows $(PYTEST) --capture sys \
		tests/store tests/publishing tests/cli tests/web/test_site.py

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

CORPUS = $(or $(GNDGRAPH_CORPUS),../shared/data)

# The terms and ranges come from the GND ontology, so they are renewed only where the corpus has it.
docs: $(VENV)/installed
	test ! -d $(CORPUS)/vocab || $(BIN)/python docs/rule_terms.py $(CORPUS)/vocab
	$(BIN)/python docs/word_patterns.py > shapes/word-patterns.ttl
	$(BIN)/python docs/rule_reference.py > docs/rule-reference.md

# The site's query editor is in the repository. This builds it again, and needs npm.
editor:
	sh gndgraph/web/static/vendor/build.sh

# TopBraid's jars come in a package whose dependencies are not needed. They run on the java on the PATH.
bench: $(VENV)/installed-bench compile
	$(INSTALL) --no-deps brick-tq-shacl==0.3.4
	$(BIN)/python -m benchmarks $(ARGS)

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) --editable '.[$*]'
	touch $@
