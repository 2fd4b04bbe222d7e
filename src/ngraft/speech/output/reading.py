"""Reading a folder of `transcribe -o` again: what was heard, and what people have made of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.speech.metrics.pairing import Pairs, by_id
from ngraft.speech.output.folder import TranscriptReceipt
from ngraft.text.formats.detection import read_text_file, read_transcript_file
from ngraft.text.transcript_folders import BY_PREFERENCE, RECEIPTS, last_edited
from ngraft.util.files import files_below, read_record


@dataclass(frozen=True)
class StoredTranscript:
    name: str
    receipt: TranscriptReceipt
    edited: Path | None  # of its files, the one that someone has changed last

    @property
    def heard(self) -> str:
        return self.receipt.heard.transcript.text

    @property
    def corrected(self) -> str:
        if not self.edited:
            return self.heard
        return " ".join(read_text_file(self.edited, self.receipt.heard.language).lines)


def is_output_folder(path: Path) -> bool:
    return (path / RECEIPTS).is_dir()


def read_output_folder(folder: Path) -> list[StoredTranscript]:
    if not is_output_folder(folder):
        raise NgraftError(
            f"{folder}: it has no {RECEIPTS.parent}, which holds the recogniser's own words. Give "
            "a folder that `ngraft transcribe -o` wrote."
        )
    transcripts = []
    for file in files_below(folder / RECEIPTS):
        name = str(file.relative_to(folder / RECEIPTS).with_suffix(""))
        receipt = read_record(file, TranscriptReceipt)
        own = [path for suffix in BY_PREFERENCE if (path := folder / f"{name}{suffix}").is_file()]
        transcripts.append(StoredTranscript(name, receipt, last_edited(own, receipt.written)))
    return transcripts


def _transcript_files(folder: Path) -> dict[str, Path]:
    """Return one file for each recording, by its stem, or by its path if stems repeat."""
    files: dict[str, Path] = {}
    found = (file for file in files_below(folder) if file.suffix in BY_PREFERENCE)
    for file in sorted(found, key=lambda file: BY_PREFERENCE.index(file.suffix)):
        files.setdefault(str(file.relative_to(folder).with_suffix("")), file)
    by_stem = {file.stem: file for file in files.values()}
    return by_stem if len(by_stem) == len(files) else files


def folder_pairs(
    reference: Path, hypothesis: Path, language: str, formats: Sequence[TextFormat]
) -> Pairs:
    """Pair transcripts by recording, where one side or both are such folders.

    A folder gives its corrected text. Scored against itself, it gives what was heard too.
    """

    def texts(path: Path, chosen: TextFormat, as_heard: bool) -> dict[str, str]:
        if is_output_folder(path):
            stored = read_output_folder(path)
            ids = [each.receipt.heard.recording for each in stored]
            keys = ids if len(set(ids)) == len(ids) else [each.name for each in stored]
            own = (each.heard if as_heard else each.corrected for each in stored)
            return dict(zip(keys, own, strict=True))
        if path.is_dir() and not (path / "text").is_file():
            files = _transcript_files(path).items()
            return {key: " ".join(read_text_file(f, language, chosen).lines) for key, f in files}
        read = read_transcript_file(path / "text" if path.is_dir() else path, language, chosen)
        return dict(
            zip(
                read.ids or [path.stem],
                read.lines if read.ids else [" ".join(read.lines)],
                strict=True,
            )
        )

    said = texts(reference, formats[0], False)
    heard = texts(hypothesis, formats[1], hypothesis.resolve() == reference.resolve())
    if not said:
        raise NgraftError(f"{reference}: it has no transcripts. Give a folder that has some.")
    return by_id(said, heard, reference, hypothesis)
