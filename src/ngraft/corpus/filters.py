"""Accepting or dropping text by its stored scores."""

from collections import Counter
from collections.abc import Callable

from ngraft.corpus.language import in_language, in_script
from ngraft.corpus.scoring import windows
from ngraft.settings.corpus import FilterSettings
from ngraft.sources.page import Page, Paragraph


def count_words(sentences: list[str]) -> int:
    return " ".join(sentences).count(" ") + 1 if sentences else 0


def perplexity_of(paragraphs: list[Paragraph]) -> float:
    """The perplexity of scored paragraphs under the seed's model."""
    sentences = [sentence for paragraph in paragraphs for sentence in paragraph.sentences]
    tokens = count_words(sentences) + len(sentences)
    return round(float(10 ** (-sum(p.logprob for p in paragraphs) / tokens)), 1)


class Filter:
    """Applies the filter rules to pages, in turn.

    A dropped page's reason is the rule that took the last of its text.
    """

    def __init__(self, settings: FilterSettings, language: str, script: str | None) -> None:
        self.settings = settings
        self.language = language
        self._script = script
        self.words_lost: Counter[str] = Counter()

    def _keep(self, page: Page, reason: str, kept: Callable[[Paragraph], list[str]]) -> None:
        """Cut each paragraph down to the sentences that `kept` returns, and count the loss."""
        for paragraph in page.paragraphs:
            sentences = kept(paragraph)
            if sentences != paragraph.sentences:
                self.words_lost[reason] += count_words(paragraph.sentences) - count_words(sentences)
                paragraph.sentences = sentences
        page.paragraphs = [paragraph for paragraph in page.paragraphs if paragraph.sentences]
        if not page.paragraphs and not page.dropped:
            page.drop(reason)

    def _keep_if(self, page: Page, reason: str, accept: Callable[[Paragraph], bool]) -> None:
        if refused := {id(paragraph) for paragraph in page.paragraphs if not accept(paragraph)}:
            self._keep(page, reason, lambda p: [] if id(p) in refused else p.sentences)

    def _language(self, page: Page) -> None:
        settings = self.settings
        reason = "other language"
        if settings.language_rule == "none":
            return
        confident = (page.language_score or 0) > (settings.language_threshold or -1)
        if settings.language_rule == "page":
            self._keep_if(page, reason, lambda _: confident and page.language == self.language)
            return
        verdicts = iter(in_language(page.paragraphs, self.language, page.language))
        self._keep_if(page, reason, lambda _: next(verdicts) and confident)
        self._keep_if(page, reason, lambda p: in_script(" ".join(p.sentences), self._script))

    def _rare_windows(self, paragraph: Paragraph) -> list[str]:
        """The windows whose unigram score is below the threshold.

        The thesis keeps those: they are rich in uncommon words.
        """
        segments = windows(" ".join(paragraph.sentences).split(), self.settings.unigram_window)
        accepted = [score < self.settings.unigram_threshold for score in paragraph.unigram_scores]
        if all(accepted):
            return paragraph.sentences
        return [" ".join(words) for words, keep in zip(segments, accepted, strict=True) if keep]

    def apply(self, page: Page) -> Page:
        if page.dropped:
            return page
        rules = self.settings
        page.perplexity = perplexity_of(page.paragraphs)
        paragraphs_before = len(page.paragraphs)
        self._language(page)
        self._keep_if(page, "mostly digits", lambda p: p.digit_share <= rules.max_digit_share)
        if rules.min_han_share and self.language == "zh":
            least = rules.min_han_share
            self._keep_if(page, "too few Han characters", lambda p: p.han_share >= least)
        if rules.graphemes:
            self._keep_if(page, "letters that the seed lacks", lambda p: not p.strange_letters)
        if 0 < len(page.paragraphs) < paragraphs_before:
            page.perplexity = perplexity_of(page.paragraphs)
        if rules.max_perplexity and page.perplexity > rules.max_perplexity:
            self._keep_if(page, "perplexity too high", lambda _: False)
        rare = (page.unigram_score or 0) < rules.unigram_threshold
        if rules.unigram_scoring and rules.unigram_documents and not rare:
            self._keep_if(page, "unigram filter", lambda _: False)
        if rules.unigram_scoring and rules.unigram_paragraphs:
            self._keep(page, "unigram filter", self._rare_windows)
        # "Shift+F10" is several words when spoken, but no sentence.
        self._keep_if(page, "only fragments", lambda p: rules.min_words == 1 or p.size > 1)
        self._keep(
            page,
            "only fragments",
            lambda p: [s for s in p.sentences if s.count(" ") + 1 >= rules.min_words],
        )
        page.clean_length = sum(map(len, page.sentences))
        return page
