"""A quick reading of pages while the search goes on, to steer it and to tell when to stop."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from urllib.parse import urldefrag, urljoin, urlsplit

from ngraft.corpus.overlap import HeldOutText
from ngraft.corpus.selection import select
from ngraft.lm.model import Model
from ngraft.lm.score import Text
from ngraft.lm.train import train_quietly
from ngraft.lm.weights import Predictions
from ngraft.settings.sources import FetchSettings
from ngraft.sources.extraction import Extractor
from ngraft.sources.http.addresses import site_of
from ngraft.sources.http.cache import Cache
from ngraft.sources.http.crawl import crawl, vital_sites
from ngraft.sources.page import Page
from ngraft.text.encoding.labels import decode_page
from ngraft.text.html.articles import links_in_text
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.searchable import searchable
from ngraft.util.processes import forked_map
from ngraft.util.threads import slices, thread_count

TIERS = (0.2, 1)
ORDER = 3
PARAGRAPHS_PER_WORKER = 2000


@dataclass
class RoundEvaluator:
    """Fetches and ranks each search round's pages, and measures their gain on the dev text.

    It implements `ngraft.sources.rounds.Reader`.
    """

    fetching: FetchSettings
    extractor: Extractor
    normalizer: Normalizer
    base: Model
    seed: list[str]
    dev: list[str]
    journal: Path
    _pages: dict[str, Page] = field(default_factory=dict)

    def read(self, pages: list[Page], everything: list[Page]) -> None:
        """Fetch, extract and normalise the new `pages`. `everything` is all that were found."""
        cache = self.extractor.cache
        language = self.normalizer.language
        valid = [page for page in pages if not page.dropped]
        failed_for_now = crawl(
            valid, self.fetching, cache, self.journal, language, vital_sites(everything)
        )
        extracted = list(self.extractor.extract(map(replace, valid)))
        paragraphs = [paragraph for page in extracted for paragraph in page.paragraphs]
        parts = [paragraphs[part] for part in slices(len(paragraphs), PARAGRAPHS_PER_WORKER)]

        def spoken(part: int) -> list[list[str]]:
            return [list(self.normalizer.sentences(paragraph.text)) for paragraph in parts[part]]

        normalised = chain.from_iterable(forked_map(spoken, range(len(parts)), thread_count()))
        for paragraph, sentences in zip(paragraphs, normalised, strict=True):
            paragraph.sentences = sentences
        self._pages |= {page.url: page for page in extracted}
        for page in failed_for_now:  # the fetch stage tries them again
            page.dropped = None
        for page in valid:
            page.dropped_in = page.dropped and "fetch"

    def with_text(self, page: Page) -> Page:
        """The page with the text that was read of it, so that later stages need not read it."""
        parsed = self._pages.get(page.url)
        return replace(parsed, trusted=page.trusted) if parsed and parsed.paragraphs else page

    def assess(self) -> tuple[list[Page], float | None]:
        """The pages so far, best first, and the dev perplexity of a mixture that includes them."""
        pages = map(replace, self._pages.values())
        corpus = select([pages], self.seed, HeldOutText(self.dev), TIERS, remove_duplicates=True)
        ranked = [self._pages[url] for url, _ in corpus.sources]
        if not self.dev:
            return ranked, None
        sentences = list(corpus.sentences())
        texts = [self.seed, *(sentences[:end] for end in corpus.tier_ends)]
        models = [self.base, *(train_quietly(text, ORDER) for text in texts)]
        dev = Text(self.dev)
        if self.base.is_empty:
            models = models[1:]
        predictions = Predictions.of(models, dev, True).only(dev.known(models[0].index))
        return ranked, round(predictions.perplexity(predictions.best_weights()), 2)

    def words(self, page: Page) -> list[str]:
        """The page's paragraphs, as lines of searchable words."""
        return [
            " ".join(searchable(p.text, self.normalizer)) for p in page.paragraphs if p.sentences
        ]

    def links(self, page: Page) -> list[tuple[Page, str]]:
        """The pages of the same site that the page's prose links to, with each link's words."""
        entry = None if page.file else Cache(self.extractor.cache, "pages").get(page.url)
        if not entry or "html" not in entry.metadata["type"]:
            return []
        markup = decode_page(entry.body, entry.metadata["type"], self.normalizer.language)
        links = []
        for address, words in links_in_text(markup):
            with suppress(ValueError):
                url = urldefrag(urljoin(entry.metadata["url"], address)).url
                parts = urlsplit(url)
                # With a query or a colon it is a form, a missing article or a wiki's own page.
                if site_of(url) == page.site and not parts.query and ":" not in parts.path:
                    target = Page(url, page.site, page.trusted)
                    links.append((target, " ".join(searchable(words, self.normalizer))))
        return links
