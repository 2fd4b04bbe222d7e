"""Telling model files apart by content, and writing them by suffix."""

import codecs
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.lm.entries import Listing
from ngraft.lm.io import mapped, sphinx
from ngraft.lm.io.arpa_reader import declared_counts, read_arpa
from ngraft.lm.io.arpa_writer import write_arpa
from ngraft.lm.io.assemble import with_suffixes_for_kenlm
from ngraft.lm.model import Model
from ngraft.lm.tokens import BLOCK_BYTES
from ngraft.text.encoding.decoding import encoding_of
from ngraft.text.encoding.detection import detect_encoding, is_wide_or_marked
from ngraft.util.files import (
    COMPRESSED_SUFFIXES,
    PathLike,
    atomic_path,
    inner_suffix,
    open_input,
    open_output,
)
from ngraft.util.paths import model_path

SPHINX_MAX_ORDER = 5
UNREADABLE = {
    b"mmap lm http://kheafield.com": "a KenLM binary, which only `ngraft ppl` can use",
    b"qARPA": "IRSTLM's quantised qARPA, which holds code book indices, not probabilities",
    b"iARPA": "IRSTLM's intermediate iARPA (`compile-lm --text=yes` converts it)",
    b"blmt": "an IRSTLM binary",
    b"Qblmt": "an IRSTLM binary",
    b"SRILM_BINARY_NGRAM": "an SRILM binary (`ngram -write-lm` converts it)",
    b"\xd6\xfd\xb2\x7e": "an OpenFst graph",
    b"version https://git-lfs": "a Git LFS pointer (`git lfs pull` gets the model)",
}


def _as_utf8(chunks: Iterator[bytes], name: str, named: str | None) -> Iterator[bytes]:
    head = next(chunks, b"")
    encoding = encoding_of(head, name, None, named) if named else detect_encoding(head, [])
    if named or is_wide_or_marked(encoding):
        decoded = codecs.iterdecode(chain([head], chunks), encoding, "replace")
        return (text.encode() for text in decoded)
    return chain([head], chunks)


def read_model(source: PathLike, language: str | None = None, encoding: str | None = None) -> Model:
    """Read ARPA (plain or compressed), a Sphinx binary, a run's folder, or `pocketsphinx:en-us`.

    `language` helps to guess the code page of words that are not UTF-8. `encoding` names it.
    """
    name = str(source)
    with open_input(model_path(source)) as stream:
        chunks = iter(partial(stream.read, BLOCK_BYTES), b"")
        head = next(chunks, b"")
        if head.startswith(mapped.MAGIC):
            return mapped.read_mapped(model_path(source)).as_model()
        if head.startswith(sphinx.TRIE_MAGIC):
            return sphinx.read_trie(head + stream.read(), name, language)
        if head[4:].startswith(sphinx.DMP_MAGIC):
            return sphinx.read_dmp(head + stream.read(), name, language)
        for magic, description in UNREADABLE.items():
            if head.lstrip().startswith(magic):
                raise NgraftError(f"{name}: this is {description}. Give the model as ARPA.")
        chunks = _as_utf8(chain([head], chunks), name, encoding)
        head = next(chunks, b"")
        if b"\n" not in head:  # its lines may end in CR alone
            head = head.replace(b"\r", b"\n")
            chunks = (c.replace(b"\r", b"\n") for c in chunks)
        if declared := declared_counts(head):
            return read_arpa(chain([head], chunks), declared, name, language)
    problem = "it has no \\data\\ header with n-gram counts" if head.strip() else "it is empty"
    raise NgraftError(
        f"{name}: not a language model: {problem}. Give an ARPA file or a Sphinx binary; "
        "`ngraft train` makes a model from text."
    )


def output_format(path: PathLike) -> str:
    """The format that a file's name asks for: `arpa` or `sphinx`."""
    suffix = inner_suffix(path)
    if suffix == ".bin" and Path(path).suffix.lower() not in COMPRESSED_SUFFIXES:
        return "sphinx"
    if suffix in (".bin", ".binary", ".klm", ".trie", ".dmp", ".fst"):
        raise NgraftError(
            f"{path}: cannot write this format. Use .arpa (also .gz, .xz, .bz2), or .lm.bin for "
            "PocketSphinx; KenLM's build_binary and Kaldi's arpa2fst take the ARPA file."
        )
    return "arpa"


def write_listing(listing: Listing, path: PathLike) -> None:
    if output_format(path) != "arpa":
        write_model(listing.model(), path)
        return
    with open_output(path) as stream:
        write_arpa(listing, stream)


def write_model(model: Model, path: PathLike) -> None:
    """Write ARPA, compressed if the suffix says so, or PocketSphinx's binary for `.bin`."""
    if output_format(path) == "arpa":
        with open_output(path) as stream:
            write_arpa(with_suffixes_for_kenlm(model), stream)
        return
    if model.order > SPHINX_MAX_ORDER:
        raise NgraftError(
            f"{path}: PocketSphinx loads no model of order {model.order}. Use --order 3, "
            "which is all that its search uses."
        )
    from pocketsphinx import NGramModel, set_loglevel

    set_loglevel("FATAL")
    with tempfile.TemporaryDirectory() as folder, atomic_path(path) as temporary:
        arpa = Path(folder, "model.arpa")
        write_model(model, arpa)
        NGramModel.readfile(str(arpa)).write(str(temporary), NGramModel.str_to_type("bin"))
