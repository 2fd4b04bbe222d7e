"""A folder of transcripts that remembers what it holds, so that a stopped batch can go on."""

import hashlib
import logging
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.speech.audio.names import distinct, recording_name
from ngraft.speech.audio.sets import Utterance
from ngraft.speech.output.formats import Transcribed, formatted
from ngraft.util.files import open_output, read_record, write_record
from ngraft.util.hashing import fingerprint, portable_digest

log = logging.getLogger(__name__)
RECEIPTS = Path(".ngraft", "v1")
UNSAFE_IN_NAME = re.compile(r"[/\\\0]|^\.")
MAX_NAME_BYTES = 240


@dataclass(frozen=True)
class Recording:
    name: str  # of its files
    utterances: list[Utterance]

    @property
    def source(self) -> str:
        return self.utterances[0].clip.source

    def audio_key(self) -> str | None:
        """Return a fingerprint of the audio, or None if it is a command's or is unreadable."""
        clips = [utterance.clip for utterance in self.utterances]
        with suppress(NgraftError):
            digests = {source: portable_digest(source) for source in {c.source for c in clips}}
            return fingerprint([[digests[c.source], c.start, c.end, c.channel] for c in clips])
        return None


def recordings_of(utterances: Sequence[Utterance]) -> list[Recording]:
    """Group utterances by recording. A file's own stem is kept, since players look for that."""
    groups = defaultdict[str, list[Utterance]](list)
    for utterance in utterances:
        groups[utterance.recording].append(utterance)
    names = []
    for name, own in groups.items():
        source = own[0].clip.source
        safe = UNSAFE_IN_NAME.sub(
            "_", Path(source).stem if name == recording_name(source) else name
        )
        names.append(safe.encode(errors="replace")[:MAX_NAME_BYTES].decode(errors="ignore"))
    return list(map(Recording, distinct(names), groups.values()))


@dataclass(frozen=True)
class Receipt:
    source: str
    audio: str | None
    decoder: str
    heard: Transcribed
    written: list[str]  # the digest of each file that was ever written for this name


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


class OutputFolder:
    def __init__(self, folder: Path, formats: Sequence[str], decoder: str) -> None:
        """`decoder` is a fingerprint of the models and options."""
        self._folder = folder
        self._formats = formats
        self._decoder = decoder
        self.kept = 0  # files that were left as they are, because someone else wrote them

    def _receipt_file(self, recording: Recording) -> Path:
        return self._folder / RECEIPTS / f"{recording.name}.json"

    def _receipt(self, recording: Recording) -> Receipt | None:
        with suppress(NgraftError):
            return read_record(self._receipt_file(recording), Receipt)
        return None

    def finished(self, recording: Recording) -> Transcribed | None:
        """Return the recording's words, if this decoder has heard this very audio before."""
        if not (receipt := self._receipt(recording)):
            return None
        audio = recording.audio_key()
        if audio and receipt.audio == audio:
            return receipt.heard if receipt.decoder == self._decoder else None
        earlier = Path(receipt.source)
        if audio and earlier.is_file() and not earlier.samefile(recording.source):
            raise NgraftError(
                f"{recording.source}: {self._folder / recording.name}.* are the transcripts of "
                f"{earlier}. Choose another folder, or rename the recording."
            )
        return None

    def write(self, recording: Recording, heard: Transcribed) -> None:
        """Write the recording's files, but none over a file that someone has written or edited."""
        earlier = self._receipt(recording)
        own = set(earlier.written if earlier else [])
        contents = {form: formatted(heard, form).encode(errors="replace") for form in self._formats}
        source = str(Path(recording.source).absolute())
        receipt = Receipt(source, recording.audio_key(), self._decoder, heard, [])
        receipt = replace(receipt, written=sorted(own.union(map(_digest, contents.values()))))
        if receipt != earlier:  # first, so that a kill leaves no file that it does not know
            write_record(self._receipt_file(recording), receipt)
        for form, content in contents.items():
            path = self._folder / f"{recording.name}.{form}"
            present = path.read_bytes() if path.exists() else None
            if present == content:
                continue
            if present is not None and _digest(present) not in own:
                log.warning(
                    f"{path} is edited or not ngraft's, and stays. Delete it to get a new one."
                )
                self.kept += 1
                continue
            with open_output(path) as stream:
                stream.write(content)
