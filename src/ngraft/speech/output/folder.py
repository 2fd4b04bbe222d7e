"""A folder of transcripts that remembers what it holds, so that a stopped batch can go on.

A name belongs to one recording for good. A recording is known by its audio, not by its place.
"""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.speech.audio.names import recording_name
from ngraft.speech.audio.sets import Utterance
from ngraft.speech.output.formats import Transcribed, formatted
from ngraft.text.transcript_folders import RECEIPTS, file_digest
from ngraft.util.files import files_below, open_output, read_record, write_record
from ngraft.util.hashing import fingerprint, portable_digest
from ngraft.util.locks import locked
from ngraft.util.notes import note

log = logging.getLogger(__name__)
UNSAFE_IN_NAME = re.compile(r"[/\\\0]|^\.")
MAX_NAME_BYTES = 240


def _safe(name: str) -> str:
    data = UNSAFE_IN_NAME.sub("_", name).encode(errors="replace")
    return data[:MAX_NAME_BYTES].decode(errors="ignore")


@dataclass(frozen=True, eq=False)
class Recording:
    utterances: list[Utterance]

    @property
    def source(self) -> Path:
        return Path(self.utterances[0].clip.source).absolute()

    @property
    def name(self) -> Path:
        """The name that its files get if it is free. Players look for a video's own stem."""
        first = self.utterances[0]
        if first.below:
            return Path(*map(_safe, Path(first.below).with_suffix("").parts))
        is_stem = first.recording == recording_name(self.source)
        return Path(_safe(self.source.stem if is_stem else first.recording))

    @cached_property
    def audio(self) -> str | None:
        """A fingerprint of the audio, or None if it is a command's or is unreadable."""
        clips = [utterance.clip for utterance in self.utterances]
        with suppress(NgraftError):
            digests = {source: portable_digest(source) for source in {c.source for c in clips}}
            return fingerprint([[digests[c.source], c.start, c.end, c.channel] for c in clips])
        return None


def recordings_of(utterances: Sequence[Utterance]) -> list[Recording]:
    groups = defaultdict[str, list[Utterance]](list)
    for utterance in utterances:
        groups[utterance.recording].append(utterance)
    return list(map(Recording, groups.values()))


@dataclass(frozen=True)
class TranscriptReceipt:
    source: str
    audio: str | None
    decoder: str
    heard: Transcribed
    written: list[str]  # the digest of each file that was ever written for this name


@dataclass(frozen=True)
class _Owner:
    """The part of a receipt that tells whose it is."""

    source: str
    audio: str | None

    @property
    def key(self) -> tuple[str, ...]:
        return (self.audio, Path(self.source).name) if self.audio else (self.source,)


def _owner(recording: Recording) -> _Owner:
    return _Owner(str(recording.source), recording.audio)


class OutputFolder:
    def __init__(self, folder: Path, formats: Sequence[str], decoder: str) -> None:
        """`decoder` is a fingerprint of the models and options."""
        self._folder = folder
        self._formats = formats
        self._decoder = decoder
        self._names: dict[Recording, Path] = {}
        self._taken: set[Path] = set()
        self.kept = 0  # files that were left as they are, because someone else wrote them

    def _receipt_file(self, name: Path) -> Path:
        return self._folder / RECEIPTS / f"{name}.json"

    def _receipt(self, name: Path) -> TranscriptReceipt | None:
        with suppress(NgraftError):
            return read_record(self._receipt_file(name), TranscriptReceipt)
        return None

    def _owner_of(self, name: Path) -> _Owner | None:
        with suppress(NgraftError):
            return read_record(self._receipt_file(name), _Owner)
        return None

    def _assign(self, recording: Recording, name: Path) -> None:
        self._names[recording] = name
        self._taken.add(name)

    def recognise(self, recordings: Sequence[Recording]) -> None:
        """Find the names that recordings have had before, also if they have moved since."""
        receipts = self._folder / RECEIPTS
        known = defaultdict[tuple[str, ...], dict[Path, _Owner]](dict)
        for file in files_below(receipts):
            name = file.relative_to(receipts).with_suffix("")
            if owner := self._owner_of(name):
                known[owner.key][name] = owner
        for is_strict in (True, False):  # of two equal copies, each keeps its own
            for recording in (each for each in recordings if each not in self._names):
                for name, owner in known[_owner(recording).key].items():
                    is_own = owner == _owner(recording) or name == recording.name
                    if name not in self._taken and (is_own or not is_strict):
                        self._assign(recording, name)
                        break

    def finished(self, recording: Recording) -> Transcribed | None:
        """Return the recording's words, if this decoder has heard this very audio before."""
        name = self._names.get(recording)
        receipt = self._receipt(name) if name and recording.audio else None
        return receipt.heard if receipt and receipt.decoder == self._decoder else None

    def _candidates(self, recording: Recording) -> Iterator[Path]:
        name = recording.name
        yield name
        if other := self._owner_of(name):
            source = recording.source
            if source.suffix != Path(other.source).suffix:
                yield name.with_name(_safe(name.name + source.suffix))
            elif source.parent != Path(other.source).parent:
                yield name.with_name(_safe(f"{source.parent.name}-{name.name}"))
        yield from (name.with_name(f"{name.name}-{number}") for number in count(2))

    def _claim(self, recording: Recording) -> Path:
        """Return the first name that is free, or that another process has just given it."""
        for name in self._candidates(recording):
            owner = self._owner_of(name)
            if name not in self._taken and (not owner or owner.key == _owner(recording).key):
                break
        if name != recording.name:
            note(
                f"{self._folder / recording.name}.* are another recording's, so "
                f"{recording.utterances[0].clip.source} gets {name}.*"
            )
        self._assign(recording, name)
        return name

    def write(self, recording: Recording, heard: Transcribed) -> None:
        """Write the recording's files, but none over a file that someone has written or edited."""
        contents = {form: formatted(heard, form).encode(errors="replace") for form in self._formats}
        with locked(self._folder / RECEIPTS.parent / "lock", "Choose another folder."):
            name = self._names.get(recording) or self._claim(recording)
            earlier = self._receipt(name)
            own = set(earlier.written if earlier else [])
            written = sorted(own.union(map(file_digest, contents.values())))
            receipt = TranscriptReceipt(
                str(recording.source), recording.audio, self._decoder, heard, written
            )
            if receipt != earlier:  # first, so that a kill leaves no file that it does not know
                write_record(self._receipt_file(name), receipt)
            for form, content in contents.items():
                self._write_file(self._folder / f"{name}.{form}", content, own)

    def _write_file(self, path: Path, content: bytes, own: set[str]) -> None:
        present = path.read_bytes() if path.is_file() else None
        if present == content:
            return
        if present is not None and file_digest(present) not in own:
            log.warning(f"{path} is edited or not ngraft's, and stays. Delete it to get a new one.")
            self.kept += 1
            return
        with open_output(path) as stream:
            stream.write(content)
