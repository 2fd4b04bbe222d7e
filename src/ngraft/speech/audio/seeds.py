"""Telling the recordings in a seed from its text."""

from pathlib import Path

from ngraft.speech.audio.suffixes import AUDIO_SUFFIXES, TRANSCRIPT_SUFFIXES
from ngraft.text.formats.detection import SUFFIXES
from ngraft.util.files import files_below, inner_suffix, open_input

# Beside the audio, a file of one of these kinds may hold its transcripts.
LISTINGS = (".stm", ".jsonl", ".tsv", ".csv")
MAX_SOUGHT = 200


def _head(path: Path) -> bytes:
    with open_input(path) as stream:
        return stream.read(1 << 22)


def _is_audio(path: Path) -> bool:
    return path.suffix.lower() in AUDIO_SUFFIXES


def recordings_in(source: Path) -> list[Path]:
    """The audio and video that has no transcript; a Kaldi folder stands for its clips."""
    if not source.is_dir():
        return [source] if _is_audio(source) else []
    if (source / "wav.scp").exists():
        return [] if (source / "text").is_file() else [source]
    files = files_below(source)
    texts = [file for file in files if inner_suffix(file) in SUFFIXES]
    listings = [file for file in texts if file.parent == source and inner_suffix(file) in LISTINGS]
    listed = b"".join(map(_head, listings))
    if any(file.stem.encode() in listed for file in files[:MAX_SOUGHT] if _is_audio(file)):
        return []
    transcribed = {f.with_suffix("") for f in files if f.suffix.lower() in TRANSCRIPT_SUFFIXES}
    kinds = set(AUDIO_SUFFIXES) - ({".ts", ".mts"} if texts else set())  # else they are TypeScript
    return [f for f in files if f.suffix.lower() in kinds and f.with_suffix("") not in transcribed]


def has_text(source: Path) -> bool:
    """Whether a seed source holds text.

    One without recordings counts as text, so that the text reader names its faults.
    """
    if not (recordings := recordings_in(source)):
        return True
    return recordings != [source] and any(inner_suffix(f) in SUFFIXES for f in files_below(source))
