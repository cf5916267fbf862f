# Every target sets up what it needs, and skips that once it is there.
PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps
COMPILE := uv pip compile pyproject.toml --quiet --universal --generate-hashes \
	--python-version 3.11 --custom-compile-command "make lock"

.PHONY: setup setup-dev demo run test bench screenshots lint lock messages run-packages test-packages
.NOTPARALLEL:

setup: run-packages .venv/base.stamp

setup-dev: test-packages setup .venv/dev.stamp

demo: setup
	@exec $(BIN)/flarereport serve --demo --host "$(HOST)" --port "$(PORT)"

run: setup
	@exec $(BIN)/flarereport serve --host "$(HOST)" --port "$(PORT)"

test: setup-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist worksteal

bench: setup-dev
	$(BIN)/python -m benchmarks

screenshots: setup-dev
	$(BIN)/python scripts/screenshots.py

lint: setup-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

messages: setup-dev
	$(BIN)/python scripts/messages.py

lock: export PATH := $(PATH):$(CURDIR)/$(BIN)
lock: setup
	@command -v uv >/dev/null || $(INSTALL) uv
	$(COMPILE) -o requirements/base.txt
	$(COMPILE) --extra dev --extra ldap --constraint requirements/base.txt -o requirements/dev.txt

run-packages test-packages:
	@PYTHON="$(PYTHON)" scripts/system-packages $(@:-packages=)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/base.stamp: requirements/base.txt pyproject.toml | $(BIN)/pip
	@echo "Installing the application into .venv ..."
	@$(INSTALL) --require-hashes -r requirements/base.txt
	@$(INSTALL) --editable .
	@$(BIN)/python -m compileall -q flarereport events plants
	@touch $@

.venv/dev.stamp: requirements/dev.txt | .venv/base.stamp
	@echo "Installing the development tools into .venv ..."
	@$(INSTALL) --require-hashes -r requirements/dev.txt
	@touch $@
