# Every target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard src/_kernels/*/*.pyx src/_kernels/*/*.pxd)
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

.PHONY: demo test stress lint docs bench growth gallery sanitize clean

demo: .venv/.library
	$(BIN)/python examples/paper.py

test: .venv/.with-test .venv/.with-dask
	$(BIN)/pytest -q -n auto

stress: .venv/.with-test
	$(BIN)/pytest -q -m stress

# mypy finds packages by folder, so it reads a copy laid out as the package is installed.
lint: .venv/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(KERNELS)
	rm -rf build/typed && mkdir -p build/typed
	cp -R src/fasthomotopy build/typed
	cp -R src/_kernels build/typed/fasthomotopy && find build/typed -name '*.so' -delete
	$(BIN)/mypy build/typed/fasthomotopy
	MYPYPATH=build/typed $(BIN)/mypy tests/typing/client.py
	PYTHONPATH=build/typed $(BIN)/lint-imports --no-cache

docs: .venv/.with-docs
	$(BIN)/mkdocs build

bench: .venv/.with-bench
	$(BIN)/pytest bench -q --benchmark-quiet

growth: .venv/.with-bench
	$(BIN)/python bench/growth.py docs/growth.png

gallery: .venv/.library
	$(BIN)/python bench/gallery.py

# Built from a copy, so that no instrumented object can end up in an ordinary build.
sanitize: .venv/.with-test
	rm -rf build/sanitize && mkdir -p build/sanitize/source
	cp -R src setup.py pyproject.toml README.md build/sanitize/source
	FASTHOMOTOPY_CXXFLAGS="-O1 -g1 -fno-wrapv $(SANITIZERS)" \
		$(BIN)/pip install --quiet --no-deps --target build/sanitize/site build/sanitize/source
	PYTHONPATH=$(CURDIR)/build/sanitize/site PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(BIN)/pytest -q -s tests/kernels tests/io/test_text.py tests/laws tests/variational \
		$(addprefix tests/calculus/test_,short_flux.py routes.py lattices.py)

clean:
	rm -rf .venv build dist src/_kernels/*/*.so *.egg-info src/*.egg-info

.venv/.library: pyproject.toml setup.py $(KERNELS) $(wildcard src/_kernels/include/*)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

# The library is installed by now, so pip adds only the extra's packages.
.venv/.with-%: .venv/.library
	$(BIN)/pip install --quiet --disable-pip-version-check "fasthomotopy[$*]"
	touch $@
