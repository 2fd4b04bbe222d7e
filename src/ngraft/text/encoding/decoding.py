"""Reading users' text files, in any common encoding. Every such file is decoded here."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from ngraft.errors import NgraftError
from ngraft.text.encoding.charsets import decode_legacy, unicode_encoding
from ngraft.text.encoding.composing import composed
from ngraft.util.files import PathLike, open_input, read_bytes
from ngraft.util.notes import note
from ngraft.util.threads import line_blocks

MAX_TEXT_BYTES = 256 << 20
MAX_CORPUS_LINE = 16 << 20
CHUNK_BYTES = 1 << 20
GUESSED_BYTES = 16 << 20
# One wide letter or loose accent makes a whole string several times larger and slower to work on.
BLOCK_LENGTH = 1 << 14
CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19\x1f]")
COLOUR_CODE = re.compile(r"\x1b\[[\d;]*[mK]")  # in saved terminal output
ARPA_HEADER = re.compile(r"^\s?\\data\\\s+ngram\s+1\s*=", re.MULTILINE)
BINARY_KINDS = {
    b"Trie Language Model": "a Sphinx binary language model",
    b"mmap lm http": "a KenLM binary language model",
    b"%PDF": "a PDF file",
    b"PK\x03\x04": "a ZIP archive or an Office file",
    b"\xd0\xcf\x11\xe0": "an old Office file",
    b"{\\rtf": "an RTF file",
    b"RIFF": "audio",
    b"fLaC": "audio",
}
OTHER_SPACES = "\v\f\x1c\x1d\x1e\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)


def mostly_utf8(data: bytes) -> str | None:
    """Decode UTF-8 with a few damaged bytes, which become U+FFFD; None if there are many."""
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    intact = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return text if intact >= 4 * damaged else None


def _refuse_binary(data: bytes, name: str) -> None:
    kind = next((kind for magic, kind in BINARY_KINDS.items() if data.startswith(magic)), None)
    head = data[:8192]
    binary = b"\0" in head or len(CONTROL_BYTES.findall(head)) * 50 > len(head)
    if binary or (kind and kind != "audio"):
        raise NgraftError(f"{name}: this is {kind or 'a binary file'}. Give a text file.")


def _as_legacy(
    data: bytes, known: str | None, name: str, line: int, language: str | None
) -> tuple[str, str]:
    """The text and its guessed code page, for data that is not valid Unicode from `line` on."""
    if known or mostly_utf8(data) or not (guess := decode_legacy(data, language)):
        raise NgraftError(
            f"{name}, line {line}: not valid {(known or 'utf-8').upper()}, and no code "
            "page clearly fits. Save the file as UTF-8"
            + ("." if language else ", or name its language.")
        )
    note(f"{name}: not UTF-8; read as {guess[1]}.")
    return guess


def _decoded_blocks(data: bytes, name: str, language: str | None) -> list[str]:
    if not (encoding := unicode_encoding(data)):
        _refuse_binary(data, name)
        with suppress(UnicodeDecodeError):
            return [block.decode() for block in line_blocks(data, b"\n", BLOCK_LENGTH)]
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        text = _as_legacy(data, encoding, name, data.count(b"\n", 0, error.start) + 1, language)[0]
    return list(line_blocks(text, "\n", BLOCK_LENGTH))


def _decoded_chunks(path: PathLike, language: str | None) -> Iterator[str]:
    """Decode a file of any size in chunks. The encoding is undecided while all is ASCII."""
    with open_input(path) as stream:
        data = stream.read(CHUNK_BYTES)
        line = 1
        if not (known := unicode_encoding(data)):
            _refuse_binary(data, str(path))
        decoder = codecs.getincrementaldecoder(known or "utf-8")()
        while True:
            data += stream.readline(CHUNK_BYTES)
            try:
                text = decoder.decode(data, final=not data)
            except UnicodeDecodeError as error:
                bad_line = line + data.count(b"\n", 0, error.start)
                data += stream.read(GUESSED_BYTES) + stream.readline(CHUNK_BYTES)
                text, known = _as_legacy(data, known, str(path), bad_line, language)
                decoder = codecs.getincrementaldecoder(known)()
            if not data:
                return
            if not known and not data.isascii():
                known = "utf-8"
            line += text.count("\n")
            yield text
            data = stream.read(CHUNK_BYTES)


def _streamed_blocks(path: PathLike, language: str | None) -> Iterator[str]:
    """A file's text in blocks of whole lines, without holding all of it in memory."""
    rest = ""
    for chunk in _decoded_chunks(path, language):
        text = rest + chunk
        cut = (text.rfind("\n") + 1) or text.rstrip("\r").rfind("\r") + 1
        yield from line_blocks(text[:cut], "\n", BLOCK_LENGTH)
        if len(rest := text[cut:]) > MAX_CORPUS_LINE:
            raise NgraftError(f"{path}: a line is longer than 16 MB. Give a sentence per line.")
    if rest:
        yield rest


def _tidied(text: str) -> str:
    """The text with LF line ends, and without colour codes, byte-order marks or a final Ctrl-Z."""
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    if "\x1b" in text:
        text = COLOUR_CODE.sub("", text)
    return text.replace("\ufeff", "").removesuffix("\x1a")


def decode(data: bytes, name: str, language: str | None = None) -> str:
    """Text with LF line ends and no byte-order marks, from bytes in any common encoding."""
    return "".join(map(_tidied, _decoded_blocks(data, name, language)))


def refuse_model(text: str, name: str) -> None:
    """Raise an error if the text is an ARPA language model."""
    if ARPA_HEADER.search(text[: 1 << 16]):
        raise NgraftError(
            f"{name}: this is an ARPA language model, not text. Give sentences here; "
            "`ngraft mix` and `ngraft convert` take models."
        )


def _checked(blocks: Iterable[str], path: PathLike) -> Iterator[str]:
    """The blocks, tidied and in NFC. An empty file or an ARPA model is an error."""
    empty = True
    for block in map(_tidied, blocks):
        if empty and block.strip():
            refuse_model(block, str(path))
            empty = False
        yield composed(block)
    if empty:
        raise NgraftError(f"{path}: the file is empty. Give a file with text in it.")


def read_text(path: PathLike, language: str | None = None, limit: int = MAX_TEXT_BYTES) -> str:
    """A file's text, with composed accents. An empty file is an error."""
    return "".join(_checked(_decoded_blocks(read_bytes(path, limit), str(path), language), path))


def read_lines(path: PathLike, language: str | None = None) -> list[tuple[int, str]]:
    """The lines that are not blank, trimmed, each with its number."""
    lines = (line.strip(" \t") for line in read_text(path, language).split("\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line.strip()]


def corpus_blocks(path: PathLike, language: str | None = None) -> Iterator[str]:
    """Stream an already normalised corpus in blocks of whole lines, with all spaces made ASCII."""
    for block in _checked(_streamed_blocks(path, language), path):
        for space in OTHER_SPACES:
            block = block.replace(space, " ")
        yield block


def read_corpus(path: PathLike, language: str | None = None) -> str:
    return "".join(corpus_blocks(path, language))
