"""Reading a seed, dev or test text from whatever the user has."""

import logging
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.files import PathLike, files_below, inner_suffix, read_bytes
from ngraft.text import documents, transcripts
from ngraft.text.languages import language_code
from ngraft.text.layout import Kind, is_subtitles, kind_of, subtitle_paragraphs, unwrap
from ngraft.text.normalize import Normaliser
from ngraft.text.reading import MAX_TEXT_BYTES, decode, refuse_model
from ngraft.text.sentences import is_code, is_figures

log = logging.getLogger(__name__)
HTML_SUFFIXES = (".html", ".htm", ".xhtml")
TEXT_SUFFIXES = ("", ".txt", ".text", ".md", ".rst", ".srt", ".vtt", ".stm", ".trn", ".phxstm")
DOCUMENT_SUFFIXES = (*TEXT_SUFFIXES, *HTML_SUFFIXES, ".pdf", ".docx")
LIST_MARK = re.compile(r"^(?:[-*•]|\d{1,3}[.)])\s+")


@dataclass(frozen=True)
class Passage:
    """One file's text, as written."""

    kind: Kind
    lines: list[str]
    annotated: bool = False  # from a transcript format, so that every line is speech

    def as_written(self) -> list[str]:
        return [plain for line in self.lines if (plain := transcripts.without_tags(line))]

    def sentences(self, normaliser: Normaliser) -> list[str]:
        if self.kind == "prose":
            return [sentence for line in self.lines for sentence in normaliser.sentences(line)]
        sentences: list[str] = []
        for line in self.lines:
            if self.kind == "keywords":
                line = LIST_MARK.sub("", line)
            plain = transcripts.without_tags(line)
            marked_up = is_code(plain.replace("_", " ")) or is_figures(plain)
            if not self.annotated and (marked_up or any(map(str.isdigit, plain))):
                sentences += normaliser.sentences(plain)
            elif words := normaliser.transcript(plain):
                sentences.append(" ".join(words))
        return sentences


def _annotated(path: Path, lines: transcripts.Lines) -> Passage | None:
    suffix = inner_suffix(path)
    if suffix == ".phxstm":
        # Splitting the untrimmed line keeps an empty last column empty.
        texts = [line.rsplit("\t", 1)[-1].strip() for _, line in lines]
        tabular = any("\t" in line.strip() for _, line in lines)
        return Passage("transcripts" if tabular else "keywords", texts, True)
    lines = [(number, line.strip()) for number, line in lines]
    if suffix == ".stm":
        texts = [s.text for s in transcripts.parse_stm(lines, str(path)) if not s.ignored]
    elif suffix == ".trn":
        texts = list(transcripts.parse_trn(lines, str(path)).values())
    elif transcripts.has_utterance_ids(lines) or (
        (path.parent / "wav.scp").exists() and path.name == "text"
    ):
        texts = list(transcripts.parse_table(lines, str(path)).values())
    else:
        return None
    return Passage("transcripts", [transcripts.without_tags(text, True) for text in texts], True)


def _from_document(path: Path, data: bytes, language: str | None) -> list[str]:
    try:
        return documents.extract(data, "text/html", language)
    except documents.Unreadable as error:
        raise NgraftError(f"{path}: {error}. Give the text as UTF-8, HTML, PDF or DOCX.") from error


def read_passage(path: Path, language: str | None, kind: Kind | None = None) -> Passage:
    """`kind` overrides the guess at what a text file holds."""
    data = read_bytes(path, MAX_TEXT_BYTES)
    markup = inner_suffix(path) in HTML_SUFFIXES or documents.is_html(data[:2048].decode("latin-1"))
    if markup or documents.is_packaged(data):
        lines = _from_document(path, data, language)
        return Passage(kind or ("prose" if markup else kind_of(lines)), lines)
    text = unicodedata.normalize("NFC", decode(data, str(path), language))
    refuse_model(text, str(path))
    if is_subtitles(text):
        return Passage(kind or "prose", subtitle_paragraphs(text))
    numbered = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    if passage := _annotated(path, numbered):
        return Passage(kind or passage.kind, passage.lines, True)
    lines = [" ".join(line.split()) for _, line in numbered]
    kind = kind or kind_of(lines)
    if kind == "keywords":
        lines = [term.strip() for line in lines for term in re.split(r"[;，、]|,(?!\d)", line)]
    return Passage(kind, unwrap(text) if kind == "prose" else [line for line in lines if line])


def read_source(path: PathLike, language: str | None, kind: Kind | None = None) -> list[Passage]:
    """The text of a file, of a Kaldi folder, or of all documents in a folder."""
    source = Path(path)
    if not source.is_dir():
        files = [source]
    elif (source / "text").is_file() and (source / "wav.scp").exists():
        files = [source / "text"]
    else:
        found = files_below(source)
        files = [file for file in found if inner_suffix(file) in DOCUMENT_SUFFIXES]
        if skipped := len(found) - len(files):
            log.info(f"{path}: skipped {skipped} files that are not text or documents.")
    passages = [passage for file in files if (passage := read_passage(file, language, kind)).lines]
    if not passages:
        raise NgraftError(f"{path}: it is empty, or has no text. Give a file with text in it.")
    return passages


def read_sentences(path: PathLike, normaliser: Normaliser) -> list[str]:
    passages = read_source(path, normaliser.language)
    sentences = [sentence for passage in passages for sentence in passage.sentences(normaliser)]
    if not sentences:
        raise NgraftError(f"{path}: no sentences, only code, figures or tags. Give running text.")
    return sentences


def normalize(text: str, language: str = "en") -> list[str]:
    """The sentences of a text as spoken words: lower case, no punctuation, numbers in words."""
    normaliser = Normaliser(language_code(language))
    return [sentence for paragraph in unwrap(text) for sentence in normaliser.sentences(paragraph)]
