# Needs only Python 3.11 or later. All that it installs goes in .venv and .tools.

.PHONY: help run dev test test-compiled bench lint wheel check-install lock clean
.DELETE_ON_ERROR:
.NOTPARALLEL:

help:
	@echo "make run            a sandbox venue with bots and the console, on the compiled core"
	@echo "make dev            install all that the tests and linters need, and run nothing"
	@echo "make test           the tests; make test-compiled runs them on the compiled core"
	@echo "make bench          the benchmarks; ARGS=--help lists them"
	@echo "make lint           ruff, mypy and the import layers"
	@echo "make wheel          the wheel, in .tools/wheel"
	@echo "make check-install  install from the wheel, the sdist and git, and try each; ARGS=--help"
	@echo "make lock           bring requirements.lock into line with pyproject.toml"
	@echo "make clean          remove all that these made"
	@echo "ARGS=... goes to the demo, pytest or the benchmarks. PYTHON=... picks an interpreter."

NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for name in python3 python3.15 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$name && exit; done; echo python3)

UV := .tools/uv
PY := .venv/bin/python
# Bytecode is written at once, as pip does. Some machines forbid Python to cache it later.
INSTALL := $(UV) pip install --quiet --compile-bytecode --python $(PY) --constraints requirements.lock
PINNED_BUILD := --build-constraints requirements.lock
SOURCE := $(shell find flexengine -name __pycache__ -prune -o -print)
# The unpacked wheel goes ahead of the checkout, which so never holds a compiled module.
COMPILED := PYTHONSAFEPATH=1 PYTHONPATH="$$PWD/.tools/compiled"

run: .tools/compiled
	@$(COMPILED) $(PY) -m flexengine demo $(ARGS)

dev: .venv/.test .venv/.peers .venv/.lint

test: .venv/.test .venv/.peers
	$(PY) -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

test-compiled: .venv/.test .venv/.peers .tools/compiled
	$(COMPILED) FLEXENGINE_CORE=compiled $(PY) -m pytest --override-ini pythonpath= \
		--numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

bench: .venv/.test .venv/.peers .tools/compiled
	@$(COMPILED) $(PY) -m bench $(ARGS)

lint: dev
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy
	.venv/bin/lint-imports --no-logo

wheel: .tools/compiled

check-install: .venv/.test
	@$(PY) tools/check_install.py $(ARGS)

lock: | $(UV)
	$(UV) pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--all-extras --group test --group peers --group lint \
		pyproject.toml --output-file requirements.lock $(ARGS)

clean:
	rm -rf .venv .tools

$(UV):
	@"$(PYTHON)" tools/get_uv.py $@

$(PY): | $(UV)
	@$(UV) venv --quiet --allow-existing --no-project \
		--python "$$("$(PYTHON)" -c 'import sys; print(sys.executable)')" .venv

.venv/.run: pyproject.toml requirements.lock | $(UV) $(PY)
	@echo "Installing flexengine's dependencies into .venv"
	@$(INSTALL) $(PINNED_BUILD) --editable .
	@touch $@

.venv/.test .venv/.lint: .venv/.%: .venv/.run
	@echo "Installing the $* tools"
	@$(INSTALL) --group $*
	@touch $@

# One at a time and never from source, so that a machine with no wheel for one loses only its tests.
.venv/.peers: .venv/.run
	@echo "Installing the engines and the browser driver that tests compare with"
	@for name in liquibook quickfix-py playwright; do \
		$(INSTALL) --only-binary $$name $$name || echo "Without $$name, its tests will skip."; \
	done
	@touch $@

# A build that could not compile is dated long ago, so that the next one tries again.
.tools/compiled: .venv/.run tools/compile_core.py $(SOURCE)
	@echo "Building flexengine. When the core is new or changed, compiling it takes a few minutes."
	@rm -rf $@ .tools/wheel
	@FLEXENGINE_BUILD_CACHE="$$PWD/.tools/cache" \
		$(UV) build --quiet --wheel --python $(PY) $(PINNED_BUILD) --out-dir .tools/wheel
	@$(PY) -m zipfile --extract .tools/wheel/*.whl $@.new && $(PY) -m compileall -q $@.new
	@mv $@.new $@ && touch $@
	@if ls .tools/wheel/*-none-any.whl >/dev/null 2>&1; then touch -t 200001010000 $@; \
		echo "The core will run interpreted: compiling it needs a C compiler and Python's headers."; fi
