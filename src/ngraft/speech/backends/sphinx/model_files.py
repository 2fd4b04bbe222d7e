"""Reading the files of a Sphinx acoustic model."""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ngraft.errors import NgraftError
from ngraft.util.arrays import Array

WORD_POSITIONS = "ibes"  # inside, at the beginning, at the end, single
WEIGHT_STEP = 1024 * np.log(1.0001)  # nats per unit of a sendump's bytes
VARIANCE_FLOOR = 1e-4
WEIGHT_FLOOR = 1e-7


@dataclass(frozen=True)
class Definition:
    """A model definition (mdef), which lists the phones and then the triphones."""

    names: list[str]
    contexts: Array  # per triphone: word position, phone, left phone, right phone
    senones: Array  # per phone or triphone, and state
    matrices: Array  # per phone or triphone, the number of its transition matrix


def unsupported(path: Path, what: str) -> NgraftError:
    return NgraftError(
        f"{path}: find and align cannot use a model with {what}. Use a PTM or continuous model "
        "with 1s_c_d_dd features, or a ctc decoder."
    )


def _text_definition(text: str) -> Definition:
    lines = (line.split() for line in text.splitlines() if not line.startswith("#"))
    rows = [row for row in lines if len(row) > 6]
    numbers = {row[0]: number for number, row in enumerate(r for r in rows if r[1] == "-")}
    contexts = [
        [WORD_POSITIONS.index(row[3]), *(numbers[name] for name in row[:3])]
        for row in rows[len(numbers) :]
    ]
    columns = np.array([list(map(int, row[5:-1])) for row in rows])
    table = np.array(contexts, int).reshape(-1, 4)
    return Definition(
        names=list(numbers), contexts=table, senones=columns[:, 1:], matrices=columns[:, 0]
    )


def read_definition(path: Path) -> Definition:
    data = path.read_bytes()
    if not data.startswith(b"BMDF"):
        return _text_definition(data.decode())
    at = 12 + struct.unpack_from("<i", data, 8)[0]
    phones, entries, states, _, _, _, sequences, _, tree, _ = struct.unpack_from("<10i", data, at)
    if not states:
        raise unsupported(path, "phones of different lengths")
    names = data[at + 40 :].split(b"\0", phones)[:phones]
    at += 40 + (sum(map(len, names)) + phones + 3) // 4 * 4 + 8 * tree
    entry = np.dtype([("sequence", "<i4"), ("matrix", "<i4"), ("context", "u1", 4)])
    table = np.frombuffer(data, entry, entries, at)
    senones = np.frombuffer(data, "<u2", sequences * states, at + table.nbytes + 4)
    return Definition(
        names=[name.decode() for name in names],
        contexts=table["context"][phones:].astype(int),
        senones=senones.reshape(-1, states)[table["sequence"]],
        matrices=table["matrix"],
    )


def _body(path: Path) -> tuple[Array, Array]:
    """Return the data after the header and the byte order mark, as integers and as floats."""
    data = path.read_bytes().partition(b"endhdr\n")[2]
    order = "<" if data[0] == 0x44 else ">"
    return np.frombuffer(data, f"{order}i4", offset=4), np.frombuffer(data, f"{order}f4", offset=4)


def read_cube(path: Path) -> Array:
    integers, floats = _body(path)
    return floats[4 : 4 + integers[3]].reshape(integers[:3]).astype(np.float32)


def read_gaussians(folder: Path) -> Array:
    """Return the factors of x², x and 1 in the log density, per codebook, stream and density."""

    def read(name: str) -> Array:
        integers, floats = _body(folder / name)
        books, streams, densities = integers[:3]
        if len(set(integers[3 : 3 + streams])) > 1:
            raise unsupported(folder, "streams of different lengths")
        values = floats[4 + streams :][: integers[3 + streams]]
        return values.reshape(books, streams, densities, -1).astype(np.float64)

    means = read("means")
    precisions = 1 / np.maximum(read("variances"), VARIANCE_FLOOR)
    constants = (np.log(precisions / (2 * np.pi)) - means**2 * precisions).sum(-1, keepdims=True)
    factors = np.concatenate([-precisions / 2, means * precisions, constants / 2], axis=-1)
    return factors.astype(np.float32)


def read_mixture_weights(folder: Path) -> Array:
    """Return the mixture weights per senone, stream and density."""
    if not (folder / "sendump").exists():
        counts = read_cube(folder / "mixture_weights") + 1e-30
        return np.maximum(counts / counts.sum(axis=-1, keepdims=True), WEIGHT_FLOOR)
    data = (folder / "sendump").read_bytes()
    at = 0
    order = "<" if struct.unpack_from("<I", data)[0] < 1000 else ">"
    while length := struct.unpack_from(f"{order}i", data, at)[0]:
        line = data[at + 4 : at + 4 + length]
        at = at + 4 + length
        if line.startswith(b"cluster_count ") and int(line[14:].strip(b"\0")):
            raise unsupported(folder, "clustered mixture weights")
    densities, senones = struct.unpack_from(f"{order}2i", data, at + 4)
    steps = np.frombuffer(data, np.uint8, offset=at + 12).reshape(-1, densities, senones)
    weights = np.maximum(np.exp(-WEIGHT_STEP * np.arange(256)), WEIGHT_FLOOR).astype(np.float32)
    return weights[steps.transpose(2, 0, 1)]


def read_settings(folder: Path) -> dict[str, str]:
    fields = (folder / "feat.params").read_text().split()
    return {key.lstrip("-"): value for key, value in zip(fields[::2], fields[1::2], strict=False)}
