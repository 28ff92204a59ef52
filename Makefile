PYTHON ?= python3
VENV ?= .venv
BIN = $(abspath $(VENV))/bin
KERNEL = setup.py setup.cfg braidvote/search/_kernel.pyx $(wildcard braidvote/search/kernel/*.hpp)

# pycddlib's build does not look where Homebrew and MacPorts keep GMP.
ifeq ($(shell uname),Darwin)
PREFIXES = $(wildcard /opt/homebrew /opt/local)
export CFLAGS += $(PREFIXES:%=-I%/include)
export CXXFLAGS += $(PREFIXES:%=-I%/include)
export LDFLAGS += $(PREFIXES:%=-L%/lib)
endif

.PHONY: demo test lint docs interop sanitize bench clean
.SECONDARY:

demo: $(VENV)/has-braidvote
	$(BIN)/braidvote analyze examples/paper.soc

test: $(VENV)/has-test
	$(BIN)/python -m pytest -q

lint: $(VENV)/has-test $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/mypy

# The manual and the reference, in build/docs. A warning is an error.
docs: $(VENV)/has-docs
	$(BIN)/python -m sphinx -q -E -W --keep-going -c docs . build/docs

# After this, `make test` also runs against pref_voting, VoteKit and preflibtools.
interop: $(VENV)/has-interop

# The kernel's differential tests, on a copy of the package built with GCC's sanitizers. Their shadow
# memory reserves terabytes, so the cap on outside engines is lifted.
sanitize: $(VENV)/has-test
	rm -rf build/sanitize && mkdir -p build/sanitize
	cp -R braidvote README.md setup.py setup.cfg conftest.py tests/strategies.py tests/reference.py build/sanitize
	cp tests/search/test_kernel.py tests/search/test_trees.py build/sanitize
	cd build/sanitize && BRAIDVOTE_SANITIZE=1 $(BIN)/python setup.py -q build_ext --inplace --force
	cd build/sanitize && grep -q __asan_init braidvote/search/_kernel*.so && ASAN_OPTIONS=detect_leaks=0 \
	    BRAIDVOTE_MEMORY_GB=1000000 \
	    LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	    $(BIN)/python -m pytest -q -s -c /dev/null --rootdir . --durations 5 test_kernel.py test_trees.py

# FILES adds elections of your own that can be counted, and WIDE others of a hundred candidates or more.
bench: $(VENV)/has-bench
	$(BIN)/python benchmarks/compare.py $(FILES)
	$(BIN)/python benchmarks/targets.py $(FILES)
	$(BIN)/python benchmarks/wide.py $(WIDE)

clean:
	rm -rf $(VENV) build dist *.egg-info braidvote/search/_kernel.cpp braidvote/search/_kernel*.so

$(VENV)/has-braidvote: $(KERNEL)
	sh scripts/system-packages $(PYTHON)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/has-%: $(VENV)/has-braidvote
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
