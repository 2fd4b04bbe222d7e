PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup
export PATH := $(abspath $(BIN)):$(PATH)
# A run starts many short Python processes, each of which would compile its imports anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install demo demo-parakeet demo-whisper test test-slow test-extras lint settings figures lock

install: $(VENV)/installed

$(VENV)/installed: requirements.lock pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -qq --no-deps --requirement requirements.lock --editable .
	touch $@

demo/data/complete: demo/prepare.py demo/voice.py | install
	$(BIN)/python demo/prepare.py

demo: demo/data/complete
	$(BIN)/ngraft run demo/config.yaml

demo-parakeet: demo/data/complete
	$(BIN)/ngraft run demo/parakeet.yaml

test: install
	$(PYTEST)

test-slow: install
	$(PYTEST) --needing time

# PyTorch is not in the lock file: the right build depends on the machine.
$(VENV)/extras: $(VENV)/installed
	$(BIN)/pip install -qq --editable ".[ctc,faster-whisper,whisper]"
	touch $@

# Converted here so that the demo needs only openai/whisper-base; `faster-whisper:base` does as well.
demo/data/whisper-base/model.bin: | demo/data/complete $(VENV)/extras
	$(BIN)/ct2-transformers-converter --model openai/whisper-base --output_dir $(@D) --force \
		--quantization float16 --copy_files tokenizer.json preprocessor_config.json

demo-whisper: demo/data/whisper-base/model.bin
	$(BIN)/ngraft run demo/whisper.yaml
	$(BIN)/python demo/fuse.py

test-extras: $(VENV)/extras
	$(PYTEST) --needing PyTorch $(ALSO)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

settings: install
	$(BIN)/python -m ngraft.config.reference

figures: install
	$(BIN)/python benchmarks/figures.py

lock:
	uv pip compile pyproject.toml --extra dev --extra demo --universal --quiet \
		--python-version 3.11 --no-annotate --custom-compile-command "make lock" \
		--output-file requirements.lock
