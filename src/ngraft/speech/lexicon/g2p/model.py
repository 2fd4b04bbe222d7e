"""Training, storing and searching the joint-sequence model."""

import logging
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.automaton import Automaton, automaton, score_range, state_after, step
from ngraft.lm.io import array_file
from ngraft.lm.model import BOS, EOS, RESERVED, Model
from ngraft.lm.train import train_quietly
from ngraft.speech.lexicon.g2p.alignment import MAX_LETTERS, align
from ngraft.speech.lexicon.lexicon import Lexicon, Phones
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.text.normalize.orthography import fold
from ngraft.util.arrays import Array
from ngraft.util.code_version import code_version
from ngraft.util.files import link_file
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.jit import compiled
from ngraft.util.locks import locked
from ngraft.util.sealing import is_intact, write_seal
from ngraft.util.threads import ordered_map, slices

log = logging.getLogger(__name__)
FORMAT = 1
ORDER = 8
BEAM_SIZE = 16
BEAM_WIDTH = 4.0  # log10
JOINT = "\x1f"  # between the letter and the phones of a pair


def _letters(word: str) -> str:
    """Return a word's letters last to first, as the model reads them, with Hangul decomposed."""
    parts = (unicodedata.normalize("NFD", c) if "가" <= c <= "힣" else c for c in word)
    return "".join(parts)[::-1]


def train_model(lexicon: Lexicon, language: str | None = None) -> Model:
    entries = [
        (_letters(fold(word, language)), phones[::-1])
        for word, variants in lexicon.entries.items()
        if word[0] not in "<[!+" and not word.endswith(".")
        for phones in variants
    ]
    lines = [
        " ".join(JOINT.join((letter, *phones, "")) for letter, phones in pairs)
        for pairs in align([entry for entry in entries if entry[0]])
    ]
    if not lines:
        raise NgraftError("The lexicon has no word to learn from. Give a larger one.")
    return train_quietly(lines, ORDER)


def _is_usable(model: Path) -> bool:
    return is_intact(model.with_suffix(".checksums"))


def cached_model(lexicon: Lexicon, cache: Path, language: str | None = None) -> Path:
    """Return a lexicon's model, which is trained once, whatever its letter case or file format."""
    content = sorted((fold(word, language), list(v)) for word, v in lexicon.entries.items())
    path = cache / "g2p" / f"v{FORMAT}" / f"{fingerprint(content)}.model"
    with locked(path.with_suffix(".lock")):
        if not _is_usable(path):
            log.info(f"Learning letter-to-sound rules from {len(content):,} words")
            array_file.save(train_model(lexicon, language), path)
            write_seal(path.with_suffix(".checksums"), [path])
    return path


def cached_model_of_file(lexicon: Path, cache: Path, language: str) -> Path:
    """Return the model of a lexicon file. A link spares reading a known file again."""
    key = fingerprint([language, digest(lexicon), code_version(__name__)])
    link = cache / "g2p" / f"v{FORMAT}" / f"{key}.link"
    with locked(link.with_suffix(".lock")):
        if not _is_usable(link.resolve()):
            link_file(cached_model(read_lexicon(lexicon, language), cache, language), link)
    return link.resolve()


@compiled
def _search(
    machine: Automaton, start: int, end: int, choices: Array, sounding: Array, out: Array
) -> bool:
    """Fill `out` with the best pair for each letter, and return whether there is a path.

    Each letter's pair comes from its range in `choices`. At least one pair must have phones.
    """
    length = len(choices)
    scores = np.full((length + 1, BEAM_SIZE), -np.inf)
    links = np.zeros((length + 1, BEAM_SIZE, 4), np.int64)  # state, voiced, previous, pair
    logps = np.empty(len(sounding))
    nodes = np.empty(len(sounding), np.int64)
    scores[0, 0] = 0
    links[0, 0, 0] = start
    for i in range(length):
        best = -np.inf
        row = scores[i + 1]
        for previous in range(BEAM_SIZE):
            if scores[i, previous] <= best - BEAM_WIDTH or scores[i, previous] == -np.inf:
                continue
            score_range(machine, links[i, previous, 0], choices[i, 0], choices[i, 1], logps, nodes)
            for pair in range(choices[i, 0], choices[i, 1]):
                if scores[i, previous] + logps[pair] <= best - BEAM_WIDTH:
                    continue
                logp = logps[pair]
                state = state_after(machine, nodes[pair])
                voiced = links[i, previous, 1] | sounding[pair]
                if i == length - 1:
                    logp += step(machine, state, end)[0] if voiced else -np.inf
                score = scores[i, previous] + logp
                if score <= best - BEAM_WIDTH:
                    continue
                slot = 0
                for other in range(BEAM_SIZE):
                    same = links[i + 1, other, 0] == state and links[i + 1, other, 1] == voiced
                    if same and row[other] > -np.inf:
                        slot = other
                        break
                    if row[other] < row[slot]:
                        slot = other
                if score > row[slot]:
                    row[slot] = score
                    best = max(best, score)
                    links[i + 1, slot, 0] = state
                    links[i + 1, slot, 1] = voiced
                    links[i + 1, slot, 2] = previous
                    links[i + 1, slot, 3] = pair
    slot = scores[length].argmax()
    found = scores[length, slot] > -np.inf
    for i in range(length, 0, -1):
        out[i - 1] = links[i, slot, 3]
        slot = links[i, slot, 2]
    return bool(found)


class G2P:
    def __init__(self, model: Model) -> None:
        self._machine = automaton(model)
        self._start = 1 + model.index[BOS]
        self._end = model.index[EOS]
        self._phones = [tuple(pair.split(JOINT)[1:-1]) for pair in model.words]
        self._sounding = np.array([bool(phones) for phones in self._phones], np.int64)
        self._ranges: dict[str, tuple[int, int]] = {}  # sorted, a letter's pairs lie together
        for number, pair in enumerate(model.words):
            if pair not in RESERVED:
                first = self._ranges.get(pair[0], (number, 0))[0]
                self._ranges[pair[0]] = (first, number + 1)

    def _known_letters(self, word: str) -> str | None:
        """Return the word in the lexicon's letters, or None if it cannot be spelt in them.

        An accent that the lexicon never has is dropped; a letter that it lacks is not.
        """
        letters = ""
        for letter in _letters(word):
            plain = unicodedata.normalize("NFD", letter)[0]
            if letter in self._ranges or plain in self._ranges:
                letters += letter if letter in self._ranges else plain
            elif letter not in "'-\u200c":
                return None
        return letters if any(map(str.isalnum, letters)) and len(letters) <= MAX_LETTERS else None

    def guess(self, word: str) -> Phones | None:
        """Return the likeliest phones of a lower-case word, or None if it cannot be pronounced."""
        if (letters := self._known_letters(word)) is None:
            return None
        choices = np.array([self._ranges[c] for c in letters])
        pairs = np.zeros(len(letters), int)
        if not _search(self._machine, self._start, self._end, choices, self._sounding, pairs):
            return None
        return tuple(phone for pair in pairs.tolist() for phone in self._phones[pair])[::-1]

    def guess_all(self, words: Sequence[str]) -> list[Phones | None]:
        parts = ordered_map(
            lambda part: list(map(self.guess, words[part])), slices(len(words), 500)
        )
        return [phones for part in parts for phones in part]
