"""What a run would send to an online engine, found before it starts."""

from itertools import chain, zip_longest
from pathlib import Path

from ngraft.corpus.consent import SHOWN_QUERIES
from ngraft.corpus.seed import read_seed
from ngraft.corpus.withholding import Withheld
from ngraft.lm.infer_orthography import infer_orthography
from ngraft.lm.io.formats import read_model
from ngraft.lm.train import empty_model
from ngraft.pipeline.conditions import privacy_of, seeds_with_text
from ngraft.settings.run import Config
from ngraft.sources.rounds import FIRST_TERMS
from ngraft.sources.salience import Salience, terms_in
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.searchable import number_words
from ngraft.util.notes import silenced


def first_query_terms(config: Config) -> list[str]:
    """Return the keywords and terms of the seed's text that the search would start with."""
    with silenced():  # the run reads the same files again
        source = config.base_model
        base = read_model(source, config.language) if source else empty_model()
        known = infer_orthography(base, config.language)
        normalizer = Normalizer.of(config.wording, known)
        sources = list(map(Path, seeds_with_text(config)))
        seed = read_seed(sources, normalizer, None, True, None, config.reading)
        withheld = Withheld.of(privacy_of(config), seed.searched_keywords, normalizer)
        keywords = withheld.without(seed.searched_keywords, str)
    salience = Salience(base, known, number_words(normalizer), withheld)
    terms = salience.weights(terms_in(seed.searched), FIRST_TERMS)
    alternating = filter(None, chain.from_iterable(zip_longest(terms, keywords)))
    return list(dict.fromkeys(alternating))[:SHOWN_QUERIES]
