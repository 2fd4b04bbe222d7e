"""Which words belong to a language's everyday speech, by the frequencies of wordfreq."""

from collections.abc import Sequence
from functools import cache, lru_cache

from ngraft.text.casing import DOTLESS_I_LANGUAGES
from ngraft.text.normalize.letters import in_script
from ngraft.text.scripts import join_unspaced

# On the Zipf scale: the log10 of a word's count in a billion words.
ZIPF_OF_CERTAINTY = 9
FUNCTION_WORD = 5.5
VERY_COMMON_WORD = 5.0  # about a thousand words have more
COMMON_WORD = 4.0
EVERYDAY_WORD = 2.75
EVERYDAY_PHRASE = 1.0  # by chance alone; a set phrase is far commoner than its words predict
RAREST_LOADED = 2.0
UNLISTED = 1.0
MAX_PARTICLE_SYLLABLES = 3
CAPITALISING_LANGUAGES = ("de", "lb")  # every noun has a capital
WORDFREQ_CODES = {"hr": "sh", "bs": "sh", "sr": "sh", "no": "nb", "nn": "nb", "tl": "fil"}


@cache
def _zipf_table(language: str) -> dict[str, float]:
    """Read wordfreq's list itself: its own lookup needs a word splitter for some languages."""
    import wordfreq

    path = wordfreq.available_languages().get(WORDFREQ_CODES.get(language, language))
    bands = wordfreq.read_cBpack(path) if path else []  # each a hundredth lower than the last
    loaded = bands[: round(100 * (ZIPF_OF_CERTAINTY - RAREST_LOADED))]
    return {w: ZIPF_OF_CERTAINTY - band / 100 for band, words in enumerate(loaded) for w in words}


def _key(word: str, language: str) -> str:
    """Return a word as wordfreq stores it: Serbian in Latin letters, and Chinese simplified."""
    from wordfreq.preprocess import preprocess_text

    if (word.isascii() and language not in DOTLESS_I_LANGUAGES) or not _zipf_table(language):
        return word.lower()
    key: str = preprocess_text(word.replace("’", "'"), language)  # type: ignore[arg-type]
    return in_script(key, "t2s") if language == "zh" else key


@lru_cache(1 << 16)
def _zipf(word: str, language: str) -> float:
    table = _zipf_table(language)
    key = _key(word, language)
    if key in table:
        return table[key]
    if language == "ko":  # it is stored as morphemes
        cuts = range(max(len(key) - MAX_PARTICLE_SYLLABLES, 1), len(key))
        stems = (key[:cut] for cut in cuts if table.get(key[cut:], 0) >= VERY_COMMON_WORD)
        return max((table.get(stem, UNLISTED) for stem in stems), default=UNLISTED)
    if language != "en" and "'" in key:  # an elision, such as c'est
        return min(table.get(part, UNLISTED) for part in key.split("'"))
    return UNLISTED


class EverydayWords:
    def __init__(self, language: str) -> None:
        self._language = language

    @property
    def are_known(self) -> bool:
        return bool(_zipf_table(self._language))

    @property
    def table(self) -> dict[str, float]:
        """The Zipf value of each known word's `key`, the commonest first."""
        return _zipf_table(self._language)

    def key(self, word: str) -> str:
        return _key(word, self._language)

    def zipf(self, word: str) -> float:
        return _zipf(word, self._language)

    def knows(self, word: str) -> bool:
        return self.zipf(word) >= RAREST_LOADED

    def has_each(self, words: Sequence[str]) -> bool:
        return bool(words) and min(map(self.zipf, words)) >= EVERYDAY_WORD

    def has(self, words: Sequence[str]) -> bool:
        """Whether the words are an everyday word, or such words that often stand together."""
        if len(words) > 1 and self.zipf(join_unspaced(" ".join(words))) >= EVERYDAY_WORD:
            return True
        by_chance = sum(self.zipf(word) - ZIPF_OF_CERTAINTY for word in words) + ZIPF_OF_CERTAINTY
        return self.has_each(words) and by_chance >= EVERYDAY_PHRASE
