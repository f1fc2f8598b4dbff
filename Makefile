PYTHON ?= python3
READY := .venv/.ready
BUILD := jupyter-book build . -W --keep-going
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: book test check lint refresh bench pdf

# --all executes every notebook again; without it, a change in the package leaves old numbers.
book: $(READY)
	rm -rf _build/html
	.venv/bin/$(BUILD) --all

test: $(READY)
	.venv/bin/pytest

# The quick tests: no notebooks, no browser and no long searches.
check: $(READY)
	.venv/bin/pytest tests -m "not slow" -q

lint: $(READY)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports --no-cache

refresh: $(READY)
	.venv/bin/python tools/refresh.py $(PAGES)

bench: $(READY)
	.venv/bin/python tests/benchmarks/run.py

pdf: book
	.venv/bin/$(BUILD) --builder singlehtml
	.venv/bin/python tools/print_pdf.py

$(READY): pyproject.toml constraints.txt
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@
