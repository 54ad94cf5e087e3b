PYTHON ?= python3
BIN := .venv/bin

.PHONY: report test test-all clean

report: .venv/installed
	$(BIN)/rngaudit compare

test: $(BIN)/tox
	$(BIN)/tox run -e check

# tox cannot see the Pythons that pyenv has installed but not selected.
test-all: $(BIN)/tox
	PATH="$$PATH$$(printf ':%s' "$${PYENV_ROOT:-$$HOME/.pyenv}"/versions/*/bin)" $(BIN)/tox run

clean:
	rm -rf .venv .tox rngaudit-report.html

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rngaudit needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(BIN)/tox: | $(BIN)/pip
	$(BIN)/pip install --quiet tox

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@
