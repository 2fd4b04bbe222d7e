"""What a search is told to favour of a list: its rare words, each as far as it is rare.

The everyday words of a phrase get nothing, so that no phrase pulls in words that were not said.
"""

import math
from collections.abc import Iterator, Sequence

from ngraft.speech.glossary.index import Variant
from ngraft.speech.glossary.sounds import Sounds
from ngraft.speech.scoring.boost import Boosted
from ngraft.text.everyday import RAREST_LOADED

UNBOOSTED_ZIPF = 3.8  # a recogniser knows such words well
SCALE_PER_WEIGHT_NAT = 0.4
MAX_SCALE = 1.5
HINT_SCALE = 0.2


def _scale(word: str, sounds: Sounds) -> float:
    everyday = sounds.everyday
    homophone = sounds.of_everyday_words.get(sounds.of(word)[0])
    if not everyday.are_known or homophone not in (None, everyday.key(word)):
        return 0
    return min((UNBOOSTED_ZIPF - everyday.zipf(word)) / (UNBOOSTED_ZIPF - RAREST_LOADED), 1)


def boosted(variant: Variant, sounds: Sounds) -> Iterator[Boosted]:
    entry = variant.entry
    is_own = variant.spelling == entry.term
    if not is_own and variant.is_everyday and not entry.is_raised:
        return
    for word in variant.spelling.split() if is_own else [variant.spelling]:
        scale = max(_scale(word, sounds), entry.is_raised and word == variant.spelling)
        scale = min(scale * (1 + SCALE_PER_WEIGHT_NAT * math.log(entry.weight)), MAX_SCALE)
        if scale > 0:
            yield Boosted(*sounds.inflection.stem(word), scale)


def hinted(words: Sequence[str], sounds: Sounds) -> Iterator[Boosted]:
    """A page's rare word is much less likely to be said than one that the user lists."""
    scales = ((word, _scale(word, sounds)) for word in words)
    return (Boosted(word, 0, HINT_SCALE * scale) for word, scale in scales if scale > 0)
