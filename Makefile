# Each target sets up what it needs in $(VENV). PYTHON=python3.10 picks the interpreter.
VENV ?= .venv
BIN := $(VENV)/bin
BUILD_INPUTS := pyproject.toml setup.py CMakeLists.txt $(wildcard msg/* srv/* action/*)

# The environment brings its own ROS, which must not mix with one that the shell has loaded.
unexport AMENT_PREFIX_PATH CMAKE_PREFIX_PATH PYTHONPATH _ROS_WHEELS_BOOTSTRAP_COMPLETE
ifdef AMENT_PREFIX_PATH
unexport LD_LIBRARY_PATH RMW_IMPLEMENTATION ROS_DISTRO
endif

.PHONY: install demo test lint clean

install: $(VENV)/installed

demo: install
	$(BIN)/monet demo

# Tests start hundreds of processes, which must not each compile what they import. Many tests wait
# for those, or for real time, so three at once suit even two cores, if no idle BLAS thread spins.
test: install
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf $(VENV) build monet_ros.egg-info monet_ros/*.so monet_ros/msg monet_ros/srv monet_ros/action

$(BIN)/pip:
	@python=$$(sh scripts/find-python $(PYTHON)) && "$$python" -m venv $(VENV)

$(VENV)/installed: $(BUILD_INPUTS) | $(BIN)/pip
	@echo "Installing into $(VENV). This takes a few minutes, once."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@
