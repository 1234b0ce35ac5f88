# Needs only Python 3.11 or later. Each target sets up .venv by itself.
PYTHON ?= python3
BIN = .venv/bin
PEERS = tests/connectors/node

.PHONY: demo test lint

demo: .venv/run.done
	$(BIN)/twin demo $(ARGS)

test: .venv/test.done $(if $(shell command -v npm),$(PEERS)/node_modules/.package-lock.json)
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/lint.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/run.done: pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/test.done .venv/lint.done: .venv/%.done: .venv/run.done
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[$*]'
	touch $@

# node-opcua, which the OPC UA tests talk to. Without npm they are skipped.
$(PEERS)/node_modules/.package-lock.json: $(PEERS)/package-lock.json
	cd $(PEERS) && npm ci --ignore-scripts --loglevel=error
