"""What the decoder heard in a recording, kept so that later queries only search."""

import hashlib
import json
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.audio.clips import MIX, Clip, read_blocks
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.segmenter import Segmenting, segments
from ngraft.speech.decoding.words import FrameResult, Word
from ngraft.speech.hmm.alignment_model import AlignmentModel
from ngraft.text.normalize.orthography import fold
from ngraft.util.arrays import Array
from ngraft.util.files import open_output, stored_lines, write_lines
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.locks import locked
from ngraft.util.processes import forked_map
from ngraft.util.progress import progress
from ngraft.util.sealing import is_intact, write_seal

FORMAT = 2
LISTING = "pieces.txt"
SEAL = "checksums.json"
OVERLAP_SECONDS = 2  # a decoder hears badly at a cut, so pieces meet in the middle of an overlap
MIN_PROBABILITY = 0.02


@dataclass(frozen=True)
class Piece:
    times: Array  # of each frame, from the start of the file
    features: Array
    best_path: Array  # per frame, the acoustic score of the decoder's own words
    fit: Array  # per frame, how that compares with the best state's score
    alternatives: list[Word]

    @property
    def arrays(self) -> tuple[Array, Array, Array, Array]:
        return self.times, self.features, self.best_path, self.fit

    def between(self, start: float, end: float) -> "Piece":
        frames = slice(*self.times.searchsorted([start - 1e-3, end - 1e-3]))
        times, features, best_path, fit = (array[frames] for array in self.arrays)
        words = [w for w in self.alternatives if start <= (w.start + w.end) / 2 < end]
        return Piece(times, features, best_path, fit, words)


def merged(alternatives: list[Word]) -> list[Word]:
    """Merge a word's overlapping alternatives, summing confidences, and drop unlikely words."""
    groups: dict[str, list[Word]] = defaultdict(list)
    for word in sorted(alternatives, key=lambda word: -word.confidence):
        group = groups[word.text]
        middle = (word.start + word.end) / 2
        near = next((n for n, other in enumerate(group) if other.start <= middle < other.end), None)
        if near is None:
            group.append(word)
        else:
            total = min(group[near].confidence + word.confidence, 1.0)
            group[near] = replace(group[near], confidence=total)
    likely = (w for group in groups.values() for w in group if w.confidence >= MIN_PROBABILITY)
    return sorted(likely, key=lambda word: word.start)


def piece_of(recogniser: AlignmentModel, result: FrameResult, start: float) -> Piece:
    words = [replace(w, text=fold(w.text, recogniser.language)) for w in result.alternatives]
    times = start + np.arange(len(result.features)) * recogniser.acoustics.frame_seconds
    best_path, fit = recogniser.best_path(result)
    alternatives = [word.shifted(start) for word in merged(words)]
    return Piece(times, result.features, best_path, fit, alternatives)


def _save(piece: Piece, path: Path) -> None:
    words = json.dumps(list(map(astuple, piece.alternatives))).encode()
    with open_output(path) as stream:
        np.savez(stream, *piece.arrays, np.frombuffer(words, "u1"))


def load_piece(path: Path) -> Piece:
    try:
        with np.load(path) as archive:
            times, features, best_path, fit, words = archive.values()
        return Piece(
            times, features, best_path, fit, [Word(*w) for w in json.loads(words.tobytes())]
        )
    except (OSError, ValueError, EOFError, BadZipFile) as error:
        path.unlink(missing_ok=True)
        raise NgraftError(f"{path}: damaged. Search again, and it is made anew.") from error


def _is_whole(piece: Path) -> bool:
    try:
        with ZipFile(piece) as archive:
            return archive.testzip() is None
    except (OSError, EOFError, BadZipFile):
        return False


class _Stretch(NamedTuple):
    path: Path
    start: float
    lead_in: float  # seconds of the samples that come before the start
    samples: Array


class Store:
    def __init__(self, recogniser: AlignmentModel) -> None:
        self._recogniser = recogniser
        self._folder = recogniser.setup.cache / "find" / f"v{FORMAT}" / recogniser.identity

    def _key(self, clip: Clip) -> str:
        if clip.is_command:
            content = hashlib.sha256()
            for block in read_blocks(clip, self._recogniser.acoustics.sample_rate):
                content.update(block.tobytes())
            return fingerprint([content.hexdigest(), clip.start])
        try:
            channel = None if clip.channel == MIX else clip.channel
            return fingerprint([digest(clip.source), clip.start, clip.end, channel])
        except NgraftError as error:
            raise BadAudio(str(error)) from error

    def _folder_of(self, clip: Clip) -> Path:
        key = self._key(clip)
        return self._folder / key[:2] / key

    def _stretches(self, clip: Clip, folder: Path) -> Iterator[_Stretch]:
        rate = self._recogniser.acoustics.sample_rate
        lead_in = np.empty(0, np.float32)
        end = 0.0
        for segment in segments(clip, rate, Segmenting()):
            start, samples = segment.start, segment.samples
            if start - end > 1:  # a silent piece lies between
                lead_in = lead_in[:0]
            path = folder / f"{round(start * 1000)}.npz"
            yield _Stretch(path, start, len(lead_in) / rate, np.concatenate([lead_in, samples]))
            lead_in = samples[-OVERLAP_SECONDS * rate :]
            end = start + len(samples) / rate

    def _decode_stretch(self, stretch: _Stretch) -> str:
        if not _is_whole(stretch.path):
            result = self._recogniser.decoder.decode_with_frames(stretch.samples)
            piece = piece_of(self._recogniser, result, stretch.start - stretch.lead_in)
            _save(piece.between(stretch.start - stretch.lead_in / 2, np.inf), stretch.path)
        return stretch.path.name

    def decode_ahead(self, clips: Iterable[Clip], workers: int) -> None:
        """Make the first pass over many pieces at once. `pieces` reports the bad files."""

        def wanted() -> Iterator[_Stretch]:
            for clip in clips:
                with suppress(BadAudio):
                    folder = self._folder_of(clip)
                    if not (folder / LISTING).exists():
                        yield from (s for s in self._stretches(clip, folder) if not s.path.exists())

        deque(progress(forked_map(self._decode_stretch, wanted(), workers), "pieces decoded"), 0)

    def piece_files(self, clip: Clip) -> list[Path]:
        """Return a clip's piece files, decoding those that are not stored yet."""
        folder = self._folder_of(clip)
        listing = folder / LISTING
        if not is_intact(folder / SEAL):
            with locked(folder / "lock"):
                names = map(self._decode_stretch, self._stretches(clip, folder))
                write_lines(listing, list(progress(names, f"pieces of {Path(clip.source).name}")))
                write_seal(folder / SEAL, [listing, *map(folder.joinpath, stored_lines(listing))])
        return [folder / name for name in stored_lines(listing)]

    def pieces(self, clip: Clip) -> Iterator[Piece]:
        return map(load_piece, self.piece_files(clip))

    def vocabulary(self) -> list[str]:
        """Return the language model's words, likeliest first."""
        path = self._folder / "vocabulary.txt"
        if not is_intact(self._folder / SEAL):
            language = self._recogniser.language
            ngrams = self._recogniser.model.ngrams
            words = ngrams.words_by_probability() if ngrams else []
            write_lines(path, dict.fromkeys(fold(w, language) for w in words if w[0].isalpha()))
            write_seal(self._folder / SEAL, [path])
        return [word for word in stored_lines(path) if not word.endswith(".")]
