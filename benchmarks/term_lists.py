"""Hard lists of terms for a set of recordings, and counting the words that a list spoils."""

import random
import re
from pathlib import Path

import jiwer
import simplemma
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein
from whisper_common import cleaner, kaldi_table

from ngraft.text.everyday import EverydayWords

RARE_WORD = 3.5  # on wordfreq's scale: about the 15,000th word
RARE_CHINESE_WORD = 4.0
SIZE = 1000


def references(audio: Path) -> dict[str, str]:
    return kaldi_table((audio / "text").read_text())


def rare_words(audio: Path, language: str, rarest: float = RARE_WORD) -> list[str]:
    """Return the references' rare words, in their dictionary forms."""
    zipf = EverydayWords(language).zipf
    said = " ".join(references(audio).values())
    if language == "zh":
        import jieba

        words = jieba.lcut(said)
        return sorted({w for w in words if len(w) > 1 and zipf(w) < RARE_CHINESE_WORD})
    words = {w for w in re.findall(r"(?<!['\w])[^\W\d]{4,}(?!['\w])", said) if zipf(w) < rarest}
    return sorted({simplemma.lemmatize(word, language) for word in words})


def hard_list(audio: Path, language: str, rarest: float = RARE_WORD) -> list[str]:
    """Return the rare words, unsaid words that are near to said ones, and unsaid phrases."""
    choose = random.Random(0)
    text = " ".join(references(audio).values())
    words = re.findall(r"[^\W\d]+", text)
    said = {word.lower() for word in words}
    lemmas = {simplemma.lemmatize(word, language).lower() for word in said}
    table = EverydayWords(language).table
    unsaid = [w for w, zipf in table.items() if zipf < 4 and w.isalpha() and w not in said]
    terms = dict.fromkeys(rare_words(audio, language, rarest))
    for place in choose.sample(range(len(words) - 3), min(SIZE // 4, len(words) - 3)):
        phrase = [*words[place : place + choose.choice([1, 2])], *choose.sample(words, 1)]
        if " ".join(phrase) not in text:
            terms[" ".join(phrase)] = None
    longer = sorted(word for word in said if len(word) > 3)
    for word in choose.sample(longer, len(longer)):
        near = process.extract(word, unsaid, scorer=Levenshtein.distance, score_cutoff=2)
        others = (w for w, _, _ in near if simplemma.lemmatize(w, language).lower() not in lemmas)
        if len(terms) < SIZE and (neighbour := next(others, None)):
            terms[neighbour.title()] = None
    return list(terms)


def right_words(audio: Path, texts: dict[str, str], language: str) -> set[tuple[str, int, str]]:
    clean, said = cleaner(language), references(audio)
    found = jiwer.process_words([*map(clean, said.values())], [clean(texts[key]) for key in said])
    return {
        (key, place, words[place])
        for key, words, chunks in zip(said, found.references, found.alignments, strict=True)
        for chunk in chunks
        if chunk.type == "equal"
        for place in range(chunk.ref_start_idx, chunk.ref_end_idx)
    }
