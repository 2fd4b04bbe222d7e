"""Comparing the base's and the adapted system's transcripts of the seed's recordings."""

from pathlib import Path

from ngraft.settings.text import Wording
from ngraft.speech.metrics.changes import compare_transcripts
from ngraft.speech.seed_recordings import read_transcripts, seed_utterances
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.files import write_lines, write_record


def run(
    wording: Wording,
    allow_commands: bool,
    sources: list[Path],
    base: list[Path],
    adapted: list[Path],
    before: Path,
    after: Path,
    changes: Path,
    clips: Path,
) -> None:
    old = read_transcripts(base)
    new = read_transcripts(adapted)
    for path, transcript in ((before, old), (after, new)):
        write_lines(path, (f"{heard.id} {heard.text}".strip() for heard in transcript))
    audio = {u.id: u.clip for u in seed_utterances(sources, wording.language, allow_commands)}
    write_record(changes, compare_transcripts(old, new, audio, Normalizer.of(wording).words, clips))
