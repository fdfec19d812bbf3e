# Each target makes its own virtual environment, so Python and make are all you need.

PYTHON ?= python3

.PHONY: demo test test-oldest test-install lint docs pictures paper bench clean \
	bench-scale bench-groups bench-waiting bench-quality

demo: .venv-demo/ready
	MPLBACKEND=agg .venv-demo/bin/python examples/plot_weather.py
	@echo "The picture is in weather.png."

test: .venv-test/ready
	.venv-test/bin/python -m pytest -q -n auto --maxprocesses 4

test-oldest: .venv-oldest/ready
	.venv-oldest/bin/python -m pytest -q -n auto --maxprocesses 4

test-install:
	PYTHON=$(PYTHON) bash tests/install.sh

lint: .venv-test/ready
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy

docs: .venv-docs/ready
	.venv-docs/bin/sphinx-build -q -W --keep-going docs docs/_build/html
	@echo "Open docs/_build/html/index.html."

pictures: .venv-docs/ready
	.venv-docs/bin/python docs/make_pictures.py

paper: .venv-demo/ready
	.venv-demo/bin/python benchmarks/paper_table.py
	.venv-demo/bin/python benchmarks/paper_figures.py build/paper

# SETS names further folders of real curves: see benchmarks/export_sets.py.
bench: build/sets
	.venv-bench/bin/python benchmarks/speed.py build/sets/classes $(SETS)
	.venv-bench/bin/python benchmarks/agreement.py
	.venv-bench/bin/python benchmarks/series.py
	.venv-bench/bin/python benchmarks/tools.py build/sets/classes $(SETS)
	.venv-bench/bin/python benchmarks/bands.py build/sets/classes $(SETS)

bench-scale bench-groups: bench-%: .venv-demo/ready
	.venv-demo/bin/python benchmarks/$*.py

bench-waiting: .venv-demo/ready
	.venv-demo/bin/python benchmarks/waiting.py $(SETS)

bench-quality: build/sets
	.venv-bench/bin/python benchmarks/outliers.py $(SETS)
	.venv-bench/bin/python benchmarks/screening.py build/sets/* $(SETS)
	.venv-bench/bin/python benchmarks/in_service.py $(SETS)
	.venv-bench/bin/python benchmarks/in_context.py $(SETS)
	.venv-bench/bin/python benchmarks/cycles.py $(SETS)
	.venv-bench/bin/python benchmarks/repair.py build/sets/classes $(SETS)
	.venv-bench/bin/python benchmarks/classification.py build/sets/* $(SETS)

# Without their dependencies, whose upper bounds would hold back numba and NumPy.
build/sets: .venv-bench/ready benchmarks/export_sets.py
	.venv-bench/bin/pip install -q --no-deps aeon pyts deprecated wrapt
	.venv-bench/bin/python benchmarks/export_sets.py $@
	touch $@

clean:
	rm -rf .venv-* build dist docs/_build docs/gallery docs/generated weather.png

NEEDS_demo = -e '.[plot]'
NEEDS_test = -e '.[plot,dask]' --group test --group lint
NEEDS_docs = -e '.[plot]' --group docs
NEEDS_bench = -e . --group bench
# The oldest matplotlib uses names that newer pyparsing warns of.
NEEDS_oldest = -e '.[plot,dask]' --group test 'pyparsing<3.3' \
	$(shell grep -v setuptools pyproject.toml | grep -oE '[a-z-]+>=[0-9.]+' | sed 's/>=/==/')

.venv-%/ready: pyproject.toml
	$(PYTHON) -m venv --clear .venv-$*
	.venv-$*/bin/python -m pip install -q 'pip>=25.1'
	.venv-$*/bin/python -m pip install -q $(NEEDS_$*)
	touch $@
