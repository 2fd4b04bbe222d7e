"""Detecting the format of a user's text file, reading it, and auditing the reader's account.

No other module decides what such a file is.
"""

import re
from collections.abc import Callable, Collection
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.text.encoding.decoding import MAX_TEXT_BYTES
from ngraft.text.formats import document_readers, documents, latex, tables, transcripts
from ngraft.text.formats import transcript_readers as spoken
from ngraft.text.formats.account import audit
from ngraft.text.formats.chat import is_chat, read_chat
from ngraft.text.formats.document_readers import RTF_START, prose_reader
from ngraft.text.formats.mail import is_mail
from ngraft.text.formats.markdown import looks_like_markdown, read_markdown, read_notebook
from ngraft.text.formats.restructured import read_restructured
from ngraft.text.formats.source import Source, TextFile
from ngraft.text.formats.subtitles import is_subtitles, read_subtitles
from ngraft.text.formats.tabular_readers import read_json, read_table
from ngraft.text.formats.unknown import refuse_unknown
from ngraft.text.formats.utterance_ids import have_ids, in_kaldi_folder
from ngraft.util.files import PathLike, inner_suffix, read_bytes

HTML_SUFFIXES = (".html", ".htm", ".xhtml")
MARKUP_SUFFIXES = {
    **dict.fromkeys((".md", ".markdown", ".mdx", ".rmd", ".qmd"), "markdown"),
    **dict.fromkeys((".tex", ".latex"), "latex"),
    **dict.fromkeys((".eml", ".mbox"), "mail"),
    ".rst": "rst",
    ".ipynb": "notebook",
    ".rtf": "document",
}
BY_SUFFIX = {
    **MARKUP_SUFFIXES,
    **dict.fromkeys(HTML_SUFFIXES, "document"),
    **dict.fromkeys(tables.TABLE_SUFFIXES, "table"),
    **dict.fromkeys((".json", ".jsonl", ".ndjson", ".json3"), "json"),
    **{f".{name}": name for name in ("stm", "trn", "ctm", "phxstm")},
}
OTHER_SUFFIXES = (
    "", ".txt", ".text", ".srt", ".vtt", ".sbv", ".ass", ".ssa", ".ttml", ".pdf", ".docx", ".pptx",
    ".ppsx", ".pptm", ".odt", ".odp", ".epub",
)  # fmt: skip
SUFFIXES = (*BY_SUFFIX, *OTHER_SUFFIXES)
JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]+"\s*:')
MIN_EVEN_ROWS = 0.6

READERS: dict[str, Callable[[Source], TextFile]] = {
    "text": spoken.read_plain,
    "kaldi": spoken.read_kaldi,
    "trn": spoken.read_trn,
    "stm": spoken.read_stm,
    "ctm": spoken.read_ctm,
    "phxstm": spoken.read_phxstm,
    "subtitles": prose_reader("subtitles", lambda source: read_subtitles(source.text)),
    "dialogue": lambda source: spoken.as_dialogue(source.lines, True) or spoken.read_plain(source),
    "table": read_table,
    "json": read_json,
    "markdown": prose_reader("markdown", lambda source: read_markdown(source.text), True),
    "document": prose_reader("document", document_readers.document, True),
    "notebook": prose_reader("notebook", lambda source: read_notebook(source.text)),
    "latex": prose_reader("latex", lambda source: latex.read_latex(source.text)),
    "rst": prose_reader("rst", lambda source: read_restructured(source.text)),
    "mail": prose_reader("mail", document_readers.mail),
    "chat": prose_reader("chat", lambda source: read_chat(source.lines)),
}


def _has_header(source: Source) -> bool:
    """Whether the text is a table with a header, whatever its suffix (Excel's "Unicode text")."""
    rows = tables.text_rows(source.text[:20_000], source.columns)
    table = tables.with_header(rows, source.columns)
    if not table or len(table.header) < 2 or not table.rows:
        return False
    even = sum(len(row) == len(table.header) for _, row in table.rows)
    return even >= MIN_EVEN_ROWS * len(table.rows)


def _has_ids(source: Source) -> bool:
    first_words = {line.split(maxsplit=1)[0] for line in source.lines}
    return (
        in_kaldi_folder(source.path)
        or 2 * sum(word in source.known_ids for word in first_words) > len(source.lines)
        or (have_ids(source.lines) and not any(word.endswith(":") for word in first_words))
    )


def _is_document(source: Source) -> bool:
    head = source.data[:2048]
    return (
        documents.is_packaged(head)
        or head.startswith(RTF_START)
        or documents.is_html(head.decode("latin-1"))
    )


SIGNS: dict[str, Callable[[Source], object]] = {
    "subtitles": lambda source: is_subtitles(source.text),
    "notebook": lambda source: JSON_START.match(source.text) and '"nbformat":' in source.text,
    "json": lambda source: JSON_START.match(source.text),
    "mail": lambda source: is_mail(source.text),
    "latex": lambda source: latex.START.search(source.text[:5000]),
    "chat": lambda source: is_chat(source.lines),
    "stm": lambda source: transcripts.has_times(source.numbered, 3),
    "ctm": lambda source: transcripts.has_times(source.numbered, 2),
    "trn": lambda source: transcripts.is_trn(source.numbered, source.known_ids),
    "table": _has_header,
    "kaldi": _has_ids,
}


def _guessed(source: Source) -> TextFile:
    """Read the file in the format that its suffix, or else its content, points to."""
    suffix = inner_suffix(source.path)
    if suffix in BY_SUFFIX or _is_document(source):
        return READERS[BY_SUFFIX.get(suffix, "document")](source)
    if not source.lines:
        return spoken.read_plain(source)
    if not is_subtitles(source.text):
        refuse_unknown(str(source.path), suffix, source.text)
    if name := next((name for name, is_shown in SIGNS.items() if is_shown(source)), None):
        return READERS[name](source)
    return spoken.as_dialogue(source.lines) or READERS[
        "markdown" if looks_like_markdown(source.text) else "text"
    ](source)


def _audited(source: Source, reader: Callable[[Source], TextFile]) -> TextFile:
    text_file = reader(source)
    audit(str(source.path), text_file.account, text_file.lines)
    return text_file


def _list_format(source: Source) -> str:
    suffix = inner_suffix(source.path)
    if BY_SUFFIX.get(suffix) in ("table", "json", "document"):
        return BY_SUFFIX[suffix]
    if _is_document(source):
        return "document"
    refuse_unknown(str(source.path), suffix, source.text)
    if JSON_START.match(source.text):
        return "json"
    return "table" if _has_header(source) else "text"


def is_text_list(source: Source) -> bool:
    """Whether a list is text, unlike a workbook or a document."""
    suffix = inner_suffix(source.path)
    is_document = BY_SUFFIX.get(suffix) == "document" or _is_document(source)
    return not (is_document or suffix in tables.SHEET_SUFFIXES)


def read_list(source: Source, chosen_format: str) -> TextFile:
    """Read a file that is known to be a list, so that nothing in it is taken for an id."""
    return _audited(source, READERS.get(chosen_format) or READERS[_list_format(source)])


def read_text_file(
    path: PathLike,
    language: str | None,
    chosen: TextFormat | None = None,
    known_ids: Collection[str] = (),
    preferred_columns: Collection[str] = (),
) -> TextFile:
    """Read a file in the `chosen` format, or in the one that is detected.

    `known_ids` are the utterance ids of the file that this one is to be matched with.
    """
    chosen = chosen or TextFormat()
    data = read_bytes(path, MAX_TEXT_BYTES)
    source = Source(
        Path(path),
        data,
        language,
        chosen.column,
        chosen.encoding,
        known_ids,
        preferred_columns=preferred_columns,
    )
    return _audited(source, READERS.get(chosen.format, _guessed))


def read_transcript_file(
    path: PathLike,
    language: str | None,
    chosen: TextFormat | None,
    known_ids: Collection[str] = (),
    preferred_columns: Collection[str] = (),
) -> TextFile:
    """Read a file whose utterances are matched with another's, so its ids must be sound."""
    text_file = read_text_file(path, language, chosen, known_ids, preferred_columns)
    if text_file.id_fault:
        raise NgraftError(f"{path}, {text_file.id_fault}")
    return text_file
