# `make help` lists the targets. Each is a plain command or two, which chapters/running.md and
# chapters/contributing.md spell out for Windows.

PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4
export PATH := $(CURDIR)/$(BIN):$(PATH)
# The work is spread over processes, so threads within one would only compete.
export OPENBLAS_NUM_THREADS ?= 1
# With this set, every kernel would compile the library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help book pdf serve lab test notebooks lint bench check-site check-wheel check-binder \
	check-numbers check-slow check-pdf check-peers evaluate assignments slides grade pins venv venv-dev venv-bench

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-14s%s\n", $$1, $$2}' Makefile

book: venv ## run every chapter and build _build/html, with warnings as errors
	@rm -rf _build/html _build/built
	$(BIN)/jupyter-book build . --all --nitpick --warningiserror --keep-going
	@touch _build/built

pdf: venv _build/built ## typeset the textbook as _build/pdf/robustqed-book.pdf, and add it to the site; needs TeX
	$(BIN)/python -m tools.pdf --reuse

serve: _build/built ## show the book at http://127.0.0.1:8000 (PORT=... for another port)
	$(BIN)/python -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

lab: venv ## open your own copies of the chapters in JupyterLab
	$(BIN)/python -m tools.export

test: venv ## run the tests, the docstring examples and every chapter; needs no browser
	$(PYTEST) -m "not slow"

notebooks: venv ## rebuild the notebooks from their .md sources (CHAPTERS="a b" for some)
	$(BIN)/python -m tools.notebooks $(CHAPTERS)

lint: venv-dev ## run ruff, mypy and actionlint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/actionlint .github/workflows/*.yml

bench: venv-bench ## time the library against its peers
	$(BIN)/python -m benchmarks

evaluate: venv ## score forecasts and plans on public series, and on the files in DATA=folder
	$(BIN)/python -m tools.evaluate $(if $(DATA),"$(DATA)")

check-peers: venv-bench ## compare Erlang's models with pyworkforce, and with Ciw's simulation
	$(BIN)/pytest tests/peers

check-pdf: venv ## typeset a sample chapter, and read the PDF back; needs TeX and pdftotext
	$(BIN)/pytest tests/tools/pdf/test_typeset.py

check-site: venv-dev _build/built $(filter pdf,$(MAKECMDGOALS)) ## open every page in Chromium, at desktop and phone width
	$(BIN)/pytest tests/tools/browser
	$(BIN)/python -m tools.checks.site

check-slow: venv ## run the tests that build a sample book, mark answers or plan from many histories
	$(PYTEST) -m slow --no-loadscope-reorder tests

check-numbers: venv ## run every chapter with other numbers, from tiny systems to huge ones
	$(BIN)/python -m tools.checks.changed_numbers $(CHAPTERS)

check-wheel: venv-dev _build/built ## install the library and the zip of notebooks elsewhere, and run them
	$(BIN)/python -m tools.checks.wheel

check-binder: venv-dev ## install what Binder would, and move a slider in JupyterLab
	$(BIN)/python -m tools.checks.binder

assignments: venv ## write the students' copies and their pack to _build/assignments
	$(BIN)/python -m tools.course release

slides: venv _build/built ## cut a deck for each lecture from the book, into _build/slides
	$(BIN)/python -m tools.course slides

grade: venv ## mark SUBMISSIONS=export.zip or a folder, for the class in ROSTER=gradebook.csv; also SET=ps5, OUT=folder
	$(if $(SUBMISSIONS),,$(error Name the zip or folder to mark: make grade SUBMISSIONS=export.zip))
	$(BIN)/python -m tools.course grade "$(SUBMISSIONS)" \
		$(if $(ROSTER),--roster "$(ROSTER)") $(if $(DUE),--due "$(DUE)") \
		$(foreach set,$(SET),--set "$(set)") $(if $(OUT),--out "$(OUT)")

COMPILE = $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make pins" $(if $(UPGRADE),--upgrade)

pins: venv-dev ## pin requirements/*.in again (UPGRADE=1 for the newest versions)
	$(COMPILE) requirements/book.in -o requirements.txt
	grep -v '^-e ' requirements.txt > .venv/constraints.txt
	$(COMPILE) requirements/dev.in -c .venv/constraints.txt -o requirements/dev.txt
	$(COMPILE) requirements/bench.in -c .venv/constraints.txt -o requirements/bench.txt

# Targets that only read the site build it again if a source is newer.
_build/built: _config.yml _toc.yml $(wildcard chapters/* _static/* tools/book/*.py tools/export/*.py) \
		$(shell find lib -name '*.py')
	$(MAKE) book

# .venv keeps a copy of each list of pins it was given, and pip runs only when a list differs.
install = @cmp -s $(1) .venv/$(notdir $(1)) || { echo "Installing $(1) into .venv" \
	&& $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -r $(1) && cp $(1) .venv/; }

venv: $(BIN)/pip ## make .venv from the pins, as every other target does when it must
	$(call install,requirements.txt)

venv-dev: venv
	$(call install,requirements/dev.txt)

venv-bench: venv
	$(call install,requirements/bench.txt)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python %d.%d is too old: \
	name 3.11 or newer, as in make PYTHON=python3.11" % sys.version_info[:2])'
	$(PYTHON) -m venv .venv
	@# The pip that comes with Python 3.11 takes much longer over the same pins.
	@$(BIN)/python -m pip install --quiet --upgrade pip
