"""Reading users' text files, in any common encoding. Every such file is decoded here."""

import codecs
import logging
import re
from collections.abc import Iterable, Iterator

from ngraft.errors import NgraftError
from ngraft.text.encoding.composing import composed
from ngraft.text.encoding.detection import SAMPLE_BYTES, code_pages, detect_encoding
from ngraft.util.files import PathLike, open_input, read_bytes
from ngraft.util.threads import line_blocks

log = logging.getLogger(__name__)
MAX_TEXT_BYTES = 256 << 20
MAX_CORPUS_LINE = 16 << 20
CHUNK_BYTES = 1 << 20
# One wide letter or loose accent makes a whole string several times larger and slower to work on.
BLOCK_LENGTH = 1 << 14
NAME_IT = "name its encoding with --encoding or reading.encoding"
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


def _refuse_binary(data: bytes, encoding: str, name: str) -> None:
    kind = next((kind for magic, kind in BINARY_KINDS.items() if data.startswith(magic)), None)
    if (kind and kind != "audio") or "\0" in data[:8192].decode(encoding, "replace"):
        raise NgraftError(f"{name}: this is {kind or 'a binary file'}. Give a text file.")


def encoding_of(data: bytes, name: str, language: str | None, named: str | None = None) -> str:
    """The `named` encoding, or else the detected one. A legacy one is a guess, so it is shown."""
    encoding = named or detect_encoding(data, code_pages(language))
    try:
        _refuse_binary(data or b" ", encoding, name)
    except (LookupError, UnicodeError):
        raise NgraftError(f"{name}: {named!r} is no encoding. Name one such as cp1250.") from None
    if not (named or encoding.startswith("utf") or data.isascii()):
        log.warning(f"{name}: not Unicode, so read as {encoding}. If that is wrong, {NAME_IT}.")
    return encoding


def _invalid(error: UnicodeError, encoding: str, name: str, first_line: int = 1) -> NgraftError:
    before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
    line = first_line + before.count(b"\n")
    return NgraftError(
        f"{name}, line {line}: not valid {encoding.upper()}. Mend that line, or {NAME_IT}."
    )


def _decoded_blocks(
    data: bytes, name: str, language: str | None, named: str | None
) -> Iterator[str]:
    encoding = encoding_of(data, name, language, named)
    try:
        return line_blocks(data.decode(encoding), "\n", BLOCK_LENGTH)
    except UnicodeError as error:
        raise _invalid(error, encoding, name) from None


def _decoded_chunks(path: PathLike, language: str | None, named: str | None) -> Iterator[str]:
    """Decode a file of any size in chunks. The encoding is undecided while all is ASCII."""
    line = 1
    is_decided = False
    with open_input(path) as stream:
        while True:
            data = stream.read(CHUNK_BYTES)
            if not is_decided:
                data += b"" if data.isascii() else stream.read(SAMPLE_BYTES)
                encoding = encoding_of(data, str(path), language, named)
                decoder = codecs.getincrementaldecoder(encoding)()
                is_decided = encoding != "utf-8" or not data.isascii()
            try:
                text = decoder.decode(data, final=not data)
            except UnicodeError as error:
                raise _invalid(error, encoding, str(path), line) from None
            if not data:
                return
            line += text.count("\n")
            yield text


def _streamed_blocks(path: PathLike, language: str | None, encoding: str | None) -> Iterator[str]:
    """A file's text in blocks of whole lines, without holding all of it in memory."""
    rest = ""
    for chunk in _decoded_chunks(path, language, encoding):
        text = rest + chunk
        cut = (text.rfind("\n") + 1) or text.rstrip("\r").rfind("\r") + 1
        yield from line_blocks(text[:cut], "\n", BLOCK_LENGTH)
        if len(rest := text[cut:]) > MAX_CORPUS_LINE:
            raise NgraftError(f"{path}: a line is longer than 16 MB. Give a sentence per line.")
    if rest:
        yield rest


def tidied(text: str) -> str:
    """The text with LF line ends, and without colour codes, byte-order marks or a final Ctrl-Z."""
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    if "\x1b" in text:
        text = COLOUR_CODE.sub("", text)
    return text.replace("\ufeff", "").removesuffix("\x1a")


def decode(data: bytes, name: str, language: str | None = None, encoding: str | None = None) -> str:
    """Text with LF line ends and no byte-order marks, from bytes in any common encoding."""
    return "".join(map(tidied, _decoded_blocks(data, name, language, encoding)))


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
    for block in map(tidied, blocks):
        if empty and block.strip():
            refuse_model(block, str(path))
            empty = False
        yield composed(block)
    if empty:
        raise NgraftError(f"{path}: the file is empty. Give a file with text in it.")


def read_text(
    path: PathLike,
    language: str | None = None,
    limit: int = MAX_TEXT_BYTES,
    encoding: str | None = None,
) -> str:
    """A file's text, with composed accents. An empty file is an error."""
    blocks = _decoded_blocks(read_bytes(path, limit), str(path), language, encoding)
    return "".join(_checked(blocks, path))


def read_lines(
    path: PathLike, language: str | None = None, encoding: str | None = None
) -> list[tuple[int, str]]:
    """The lines that are not blank, trimmed, each with its number."""
    lines = (line.strip(" \t") for line in read_text(path, language, encoding=encoding).split("\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line.strip()]


def corpus_blocks(
    path: PathLike, language: str | None = None, encoding: str | None = None
) -> Iterator[str]:
    """Stream an already normalised corpus in blocks of whole lines, with all spaces made ASCII."""
    for block in _checked(_streamed_blocks(path, language, encoding), path):
        for space in OTHER_SPACES:
            block = block.replace(space, " ")
        yield block


def read_corpus(path: PathLike, language: str | None = None, encoding: str | None = None) -> str:
    return "".join(corpus_blocks(path, language, encoding))
