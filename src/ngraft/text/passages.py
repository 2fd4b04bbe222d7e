"""Reading a seed, dev or test text from whatever the user has, without losing a sentence."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import ReadingSettings, TextFormat
from ngraft.text.formats import detection, transcripts
from ngraft.text.formats.hotwords import split_weights
from ngraft.text.formats.hyphens import dehyphenated
from ngraft.text.formats.layout import BETWEEN_TERMS, Kind, is_sentence, kind_of, unwrap
from ngraft.text.formats.pagination import without_running_heads
from ngraft.text.languages import language_code
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.transcript_folders import one_per_recording
from ngraft.util.files import PathLike, files_below, inner_suffix
from ngraft.util.notes import examples, note, warn_of_broken_links

LIST_MARK = re.compile(r"^(?:[-*•]|\d{1,3}[.)])\s+")
RULE = re.compile(r"^[ \t]*([=+#~*_-])\1{2,}[ \t]*$", re.MULTILINE)  # under a heading
ANNOTATED = ("kaldi", "trn", "stm", "ctm")  # in these, anything in brackets is a noise
KIND_NAMES = {"prose": "prose", "transcripts": "an utterance a line", "keywords": "keywords"}


@dataclass(frozen=True)
class Passage:
    """One file's text, as written."""

    kind: Kind
    lines: list[str]
    described: str = ""
    prose: list[str] = field(default_factory=list)  # the sentences among its keywords

    def as_written(self) -> list[str]:
        """The lines without tags and noises, but not normalised."""
        return [plain for line in self.lines if (plain := transcripts.without_tags(line))]

    def sentences(self, normalizer: Normalizer, unspoken: Counter[str]) -> list[str]:
        """The normalised sentences. What has no spoken form is counted in `unspoken`."""
        if self.kind == "prose":
            lines = (transcripts.without_noises(line, unspoken) for line in self.lines)
            return [
                sentence for line in lines for sentence in normalizer.own_sentences(line, unspoken)
            ]
        lines = (transcripts.without_tags(line, removed=unspoken) for line in self.lines)
        return [
            " ".join(words) for line in lines if (words := normalizer.transcript(line, unspoken))
        ]


def _paragraphs(text: str, language: str | None) -> tuple[list[str], list[str]]:
    """The paragraphs of prose that was broken into lines and pages, and its running heads."""
    text = RULE.sub("", text)
    text, heads = without_running_heads(text.split("\f")) if "\f" in text else (text, [])
    return unwrap(dehyphenated(text, language)), heads


def read_passage(
    path: Path, language: str | None, kind: Kind | None = None, chosen: TextFormat | None = None
) -> Passage:
    """Read one file as prose, transcripts or keywords.

    `kind` and `chosen` overrule the guesses at what the file holds.
    """
    text_file = detection.read_text_file(path, language, chosen)
    lines = [line.strip() for line in text_file.lines if line.strip() and not RULE.match(line)]
    described = text_file.described
    is_guessed = not (kind or text_file.terms)
    prose = []
    if text_file.format in ANNOTATED:
        lines = [transcripts.without_tags(line, True) for line in lines]
    if text_file.terms or text_file.format in (*ANNOTATED, "phxstm"):
        kind = kind or ("keywords" if text_file.terms else "transcripts")
    else:
        kind = kind or kind_of(lines)
        if kind == "keywords" and text_file.format in ("subtitles", "dialogue", "chat", "mail"):
            kind = "transcripts"
    if kind == "keywords":
        if is_guessed:
            prose = list(filter(is_sentence, lines))
            lines = [line for line in lines if not is_sentence(line)]
        if text_file.format != "table":
            weighted = split_weights(lines)
            if any(weight for _, weight in weighted):
                described += ", without weights"
            lines = [term for line, _ in weighted for term in BETWEEN_TERMS.split(line)]
        lines = [LIST_MARK.sub("", term.strip()) for term in lines]
    elif kind == "prose" and text_file.format == "text":
        lines, heads = _paragraphs("\n".join(text_file.lines), language)
        if heads:
            described += f", without {len(heads)} running heads"
    tidy = [" ".join(line.split()) for line in lines if line.strip()]
    return Passage(kind, tidy, f"{described}: {KIND_NAMES[kind]}", prose)


def files_in(folder: Path) -> list[Path]:
    if (folder / "text").is_file() and (folder / "wav.scp").exists():
        return [folder / "text"]
    warn_of_broken_links(folder)
    # Names that start with "~$" are Office's lock files.
    all_files = [file for file in files_below(folder) if not file.name.startswith("~$")]
    files = [file for file in all_files if inner_suffix(file) in detection.SUFFIXES]
    if skipped := Counter(
        str(file.relative_to(folder)) for file in sorted({*all_files} - {*files})
    ):
        note(f"{folder}: skipped {len(skipped):,} files that are not text: {examples(skipped)}.")
    return files


def read_source(
    path: PathLike,
    language: str | None,
    kind: Kind | None = None,
    reading: ReadingSettings | None = None,
) -> list[Passage]:
    """The text of a file, of a Kaldi folder, or of all documents in a folder."""
    source = Path(path)
    reading = reading or ReadingSettings()
    read = cache(lambda file: read_passage(file, language, kind, reading.of(file)))
    found = files_in(source) if source.is_dir() else [source]
    files = one_per_recording(found, lambda file: " ".join(read(file).lines))
    if copies := Counter(file.name for file in sorted({*found} - {*files})):
        note(f"{path}: skipped other formats of the same transcripts: {examples(copies)}.")
    per_file = list(map(read, files))
    beside = [Passage("prose", passage.prose) for passage in per_file]
    if not (passages := [passage for passage in per_file + beside if passage.lines]):
        raise NgraftError(f"{path}: it is empty, or has no text. Give a file with text in it.")
    files_by_description: dict[str, list[Path]] = {}
    for file, passage in zip(files, per_file, strict=True):
        files_by_description.setdefault(passage.described if passage.lines else "empty", []).append(
            file
        )
    for described, (first, *more) in files_by_description.items():
        note(f"{first}{f' and {len(more):,} more' if more else ''}: read as {described}.")
    return passages


def spoken(passages: list[Passage], normalizer: Normalizer, name: PathLike) -> list[list[str]]:
    """Each passage's normalised sentences. What has no spoken form is reported in a note."""
    unspoken: Counter[str] = Counter()
    sentences = [passage.sentences(normalizer, unspoken) for passage in passages]
    if unspoken:
        note(
            f"{name}: left out what has no spoken form ({unspoken.total():,} in all): "
            f"{examples(unspoken)}."
        )
    return sentences


def read_sentences(
    path: PathLike, normalizer: Normalizer, reading: ReadingSettings | None = None
) -> list[str]:
    passages = read_source(path, normalizer.language, None, reading)
    if not (sentences := [line for lines in spoken(passages, normalizer, path) for line in lines]):
        raise NgraftError(f"{path}: it has no words, only symbols or tags. Give running text.")
    return sentences


def normalize(text: str, language: str = "en") -> list[str]:
    """The sentences of a text as spoken words: lower case, no punctuation, numbers in words."""
    language = language_code(language)
    normalizer = Normalizer(language)
    return spoken([Passage("prose", _paragraphs(text, language)[0])], normalizer, "The text")[0]
