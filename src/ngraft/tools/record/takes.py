"""The Kaldi folder that the takes go into."""

import io
import secrets
import threading
import time
import wave
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import soxr

from ngraft.errors import NgraftError
from ngraft.speech.audio.wav import RATE, write_wav
from ngraft.text.formats.tsv import write_table
from ngraft.util.arrays import Array
from ngraft.util.files import copy_file, read_record, write_lines, write_record
from ngraft.util.hashing import fingerprint

FORMAT = 1
MAX_SECONDS = 90
MIN_SECONDS = 0.2
RATES = range(8000, 192_001)
MAX_SPEAKERS = 1000
EARLIER = ".earlier"  # the takes that were redone or discarded; hidden, so that no tool reads them


class BadTake(Exception):
    """A take that will never be accepted. The message is for the speaker."""


@dataclass(frozen=True)
class Speaker:
    name: str = ""
    notes: str = ""


@dataclass
class Ledger:
    format: int = FORMAT
    id: str = field(default_factory=lambda: secrets.token_hex(8))  # browsers file takes under it
    sentences: dict[str, str] = field(default_factory=dict)  # all ever offered, by fingerprint
    speakers: dict[str, Speaker] = field(default_factory=dict)


def check_folder(folder: Path) -> None:
    if folder.is_file() or (any(folder.glob("[!.]*")) and not (folder / "recording.json").exists()):
        raise NgraftError(f"{folder}: it holds other files. Name a new or empty folder.")


def _samples_of(take: bytes) -> Array:
    """Return a take as mono samples at the rate that is stored."""
    try:
        with wave.open(io.BytesIO(take)) as sound:
            channels, width, rate, *_ = sound.getparams()
            data = sound.readframes(sound.getnframes())
    except (wave.Error, EOFError, RuntimeError):
        raise BadTake("This is not a WAV file of 16 bits.") from None
    if width != 2 or rate not in RATES:
        raise BadTake("A take must be a WAV file of 16 bits.")
    frames = len(data) // (width * channels)
    if not MIN_SECONDS <= frames / rate <= MAX_SECONDS:
        raise BadTake(f"A take must last from {MIN_SECONDS} to {MAX_SECONDS} seconds.")
    pcm = np.frombuffer(data, "<i2", frames * channels).reshape(frames, channels)
    samples: Array = soxr.resample(pcm.mean(axis=1, dtype=np.float32) / 32768, rate, RATE)
    return samples


class Takes:
    """A Kaldi folder of takes, each named by a speaker's random id and a sentence's fingerprint."""

    def __init__(self, folder: Path, sentences: list[str]) -> None:
        self.folder = folder
        self._lock = threading.Lock()
        self._ledger_file = path = folder / "recording.json"
        self.ledger = read_record(path, Ledger) if path.exists() else Ledger()
        if self.ledger.format != FORMAT:
            raise NgraftError(f"{path}: stored by a newer ngraft. Upgrade.")
        self.offered = {fingerprint(sentence): sentence for sentence in sentences}
        self.ledger.sentences |= self.offered
        self._recorded: dict[str, set[str]] = {}
        self._write_ledger()
        self._relist()

    def _on_disk(self) -> dict[str, set[str]]:
        recorded = defaultdict[str, set[str]](set)
        for file in (self.folder / "wav").glob("*.wav"):
            speaker, _, sentence = file.stem.partition("-")
            if sentence in self.ledger.sentences:
                recorded[speaker].add(sentence)
        return recorded

    def _claim(self) -> None:
        """Make the folder this server's before a write: its owner may have moved or replaced it."""
        if not self._ledger_file.exists():
            self._write_ledger()
            self._relist()
        elif read_record(self._ledger_file, Ledger).id != self.ledger.id:
            raise NgraftError(f"{self.folder}: it is now another set of takes. Start again.")

    def _relist(self) -> None:
        self._recorded = self._on_disk()
        self._write_lists()

    def refresh(self) -> None:
        """Bring the lists up to date with files that somebody has deleted or put back."""
        with self._lock:
            if not self.folder.exists():  # only a speaker makes it again, so it can be moved back
                self._recorded = {}
            elif self._on_disk() != self._recorded or not self._ledger_file.exists():
                self._claim()
                self._relist()

    def __len__(self) -> int:
        return sum(map(len, self._recorded.values()))

    def _write_ledger(self) -> None:
        write_record(self._ledger_file, self.ledger)
        rows = [(key, each.name, each.notes) for key, each in self.ledger.speakers.items()]
        write_table(
            pd.DataFrame(rows, columns=["speaker", "name", "notes"]), self.folder / "speakers.tsv"
        )

    def _write_lists(self) -> None:
        by_speaker = {who: sorted(keys) for who, keys in sorted(self._recorded.items()) if keys}
        takes = [(f"{who}-{key}", who, key) for who, keys in by_speaker.items() for key in keys]
        files = {
            "wav.scp": (f"{name} wav/{name}.wav" for name, _, _ in takes),
            "utt2spk": (f"{name} {who}" for name, who, _ in takes),
            "spk2utt": (
                " ".join([w, *(f"{w}-{k}" for k in keys)]) for w, keys in by_speaker.items()
            ),
            "text": (f"{name} {self.ledger.sentences[key]}" for name, _, key in takes),
        }
        for name, lines in files.items():
            write_lines(self.folder / name, lines)

    def path(self, speaker: str, sentence: str) -> Path:
        return self.folder / "wav" / f"{speaker}-{sentence}.wav"

    def recorded_by(self, speaker: str) -> list[str]:
        with self._lock:
            return sorted(
                s for s in self._recorded.get(speaker, ()) if self.path(speaker, s).exists()
            )

    def _earlier(self, start: str) -> list[Path]:
        return sorted((self.folder / EARLIER).glob(f"{start}*.wav"))

    def restorable_by(self, speaker: str) -> list[str]:
        return sorted({path.stem.split("-")[1] for path in self._earlier(f"{speaker}-")})

    def _set_aside(self, take: Path) -> None:
        if take.exists():
            copy_file(take, self.folder / EARLIER / f"{take.stem}-{time.time_ns()}.wav")

    def discard(self, speaker: str, sentence: str) -> None:
        with self._lock:
            self._claim()
            self._set_aside(self.path(speaker, sentence))
            self.path(speaker, sentence).unlink(missing_ok=True)
            self._relist()

    def restore(self, speaker: str, sentence: str) -> None:
        """Swap a take with the one that was last set aside."""
        with self._lock:
            self._claim()
            take = self.path(speaker, sentence)
            for last in self._earlier(f"{take.stem}-")[-1:]:
                self._set_aside(take)
                copy_file(last, take)
                last.unlink()
            self._relist()

    def _admit(self, speaker: str) -> None:
        self._claim()
        if speaker not in self.ledger.speakers:
            if len(self.ledger.speakers) >= MAX_SPEAKERS:
                raise BadTake(f"This folder has {MAX_SPEAKERS:,} speakers already.")
            self.ledger.speakers[speaker] = Speaker()
            self._write_ledger()

    def describe(self, speaker: str, details: Speaker) -> None:
        with self._lock:
            self._admit(speaker)
            self.ledger.speakers[speaker] = details
            self._write_ledger()

    def add(self, speaker: str, sentence: str, data: bytes) -> None:
        if sentence not in self.ledger.sentences:
            raise BadTake("This sentence is not part of the text.")
        samples = _samples_of(data)
        with self._lock:
            self._admit(speaker)
            self._set_aside(self.path(speaker, sentence))
            write_wav([samples], self.path(speaker, sentence))
            self._relist()
