"""Mending a converted model's list of alignment heads.

The converter gives a distilled model its teacher's list. CTranslate2 then reads past its last
layer when it aligns, and the process dies.
"""

import json
import os
import re
import resource
import signal
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ngraft.util.temporary import scratch_folder

DECODER_LAYER = re.compile(rb"decoder/layer_(\d+)/")
UNOPENED_MODEL = re.compile(r"in model '(.*)'", re.DOTALL)
PROBE_SECONDS = 5


def _number(stream: IO[bytes], form: str) -> int:
    return int(struct.unpack(form, stream.read(struct.calcsize(form)))[0])


def _decoder_shape(path: Path) -> tuple[int, int]:
    """Return the decoder's layers and heads, from the variables of a `model.bin`."""
    layers = heads = 0
    with path.open("rb") as stream:
        stream.read(4)  # the format's version
        stream.read(_number(stream, "<H") + 4)  # the model's kind and revision
        for _ in range(_number(stream, "<I")):
            name = stream.read(_number(stream, "<H"))
            stream.read(4 * _number(stream, "B") + 1)  # the shape and the type
            size = _number(stream, "<I")
            if name == b"decoder/num_heads\0":
                heads = int.from_bytes(stream.read(size), "little")
                continue
            stream.seek(size, os.SEEK_CUR)
            if layer := DECODER_LAYER.match(name):
                layers = max(layers, int(layer[1]) + 1)
    return layers, heads


@contextmanager
def with_sound_heads(folder: Path) -> Iterator[Path]:
    """Yield the folder, or if its list does not fit its decoder, a stand-in to load instead."""
    config = json.loads((folder / "config.json").read_bytes())
    layers, heads = _decoder_shape(folder / "model.bin")
    listed = config.get("alignment_heads")
    if listed and all(layer < layers and head < heads for layer, head in listed):
        yield folder
        return
    # The upper half of the layers, as in openai/whisper for a model without a list.
    upper = [(layer, head) for layer in range(layers // 2, layers) for head in range(heads)]
    with scratch_folder() as mended:
        (mended / "config.json").write_text(json.dumps(config | {"alignment_heads": upper}))
        for file in folder.iterdir():
            if file.name != "config.json":
                (mended / file.name).symlink_to(file.absolute())
        yield mended


def _loaded_from(network: Any) -> Path | None:
    """Return the folder of a model on the CPU. CTranslate2 names it only when it cannot load it.

    So a fork, which may open no file, tries to load the model again.
    """
    ours, theirs = os.pipe()
    with warnings.catch_warnings(action="ignore"):  # of threads, which the fork does not use
        child = os.fork()
    if not child:
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(PROBE_SECONDS)
            network.unload_model()
            resource.setrlimit(resource.RLIMIT_NOFILE, (0, 0))
            network.load_model()
        except RuntimeError as error:
            os.write(theirs, os.fsencode(str(error)))
        finally:
            os._exit(0)
    os.close(theirs)
    with open(ours, "rb") as pipe:
        named = UNOPENED_MODEL.search(os.fsdecode(pipe.read()))
    os.waitpid(child, 0)
    return Path(named[1]) if named and Path(named[1], "model.bin").is_file() else None


def aligner_for(network: Any) -> Any:
    """Return a user's loaded model if it can align, and else a mended copy."""
    if network.device != "cpu" or not (folder := _loaded_from(network)):
        return network
    with with_sound_heads(folder) as sound:
        if sound == folder:
            return network
        return type(network)(str(sound), compute_type=network.compute_type)
