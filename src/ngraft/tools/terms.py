"""Making a glossary of the names in some documents."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from ngraft.corpus.language import LanguageIdentifier
from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.text.glossary_file import GlossaryFile
from ngraft.text.names.counting import SourceText
from ngraft.text.names.ranking import Name, find_names
from ngraft.text.passages import files_in, read_passage
from ngraft.text.transcript_folders import one_per_recording
from ngraft.util.notes import note, silenced
from ngraft.util.processes import forked_map

SAMPLED_LINES = 300
MIN_TELLING_CHARACTERS = 30
MIN_SHARE = 0.2


def read_documents(
    sources: Sequence[Path], language: str | None, chosen: TextFormat, jobs: int
) -> Iterator[SourceText]:
    def read(file: Path) -> SourceText:
        with silenced():  # what a page has beside its main text has no names worth a warning
            return SourceText(str(file), read_passage(file, language, "prose", chosen).as_written())

    files = [file for path in sources for file in (files_in(path) if path.is_dir() else [path])]
    files = one_per_recording(files, lambda file: " ".join(read(file).lines))
    return forked_map(read, dict.fromkeys(files), jobs)


def _language_of(lines: Sequence[str]) -> str:
    """Translated documents keep English passages, so another language wins with a small share."""
    sentences = [line for line in lines if len(line) > MIN_TELLING_CHARACTERS] or lines
    sample = sentences[:: len(sentences) // SAMPLED_LINES + 1]
    identifier = LanguageIdentifier("en")
    found = Counter(identifier.identify(line[:300])[0] for line in sample)
    others = (code for code, n in found.most_common() if n >= MIN_SHARE * len(sample))
    return next((code for code in others if code not in ("", "en")), "en")


def names_in(documents: Sequence[SourceText], language: str | None, most: int) -> list[Name]:
    lines = [line for document in documents for line in document.lines]
    if not lines:
        raise NgraftError("The documents have no text. Give files or folders with prose in them.")
    if not language:
        language = _language_of(lines)
        note(f"The language seems to be {language}. If it is not, give --language.")
    return find_names(documents, language, most)


def add_names(names: Sequence[Name], glossary: GlossaryFile) -> int:
    """Add the names that the glossary lacks, and return their number."""
    new = [name for name in names if not glossary.has(name.term)]
    for name in new:
        cells = asdict(name)
        glossary.add(cells.pop("term"), **cells)
    glossary.save()
    return len(new)
