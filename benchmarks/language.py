"""How many prose pages the default language rule keeps, and how much foreign text it lets in.

The labels are independent of fastText. A page's language is that of its folder. A sentence is
foreign if it also stands in the English original of a translated site, or comes from a page in a
third language and not from that original. A prose page has 30 words or more in its own language.
"""

import random
import re
from pathlib import Path

from common import Targets, parser

from ngraft.config.schema import defaults, schema
from ngraft.corpus.filters import Filter, count_words
from ngraft.corpus.language import LanguageIdentifier
from ngraft.corpus.scoring import Scorer
from ngraft.lm.train import train_quietly
from ngraft.settings.corpus import FilterSettings
from ngraft.sources.page import Page, Paragraph
from ngraft.text.formats.account import Unreadable
from ngraft.text.formats.documents import extract
from ngraft.text.normalize.normalizer import Normalizer

PAGES = 3000
SCRIPTS = {"en": "LATIN", "cs": "LATIN", "zh": "CJK"}
FOLDER_LANGUAGE = re.compile(
    r"/html/([a-z]{2})-[A-Z]{2}/|/manual/([a-z]{2})(?:-..)?/|-help-([a-z]{2})|^covid-(hi)"
    r"|rust-by-example/([a-z]{2})/"
)
TRANSLATED = ("debian-handbook", "apache2-doc", "libreoffice", "rust-doc")


def paragraphs_of(path: Path) -> list[str]:
    try:
        return extract(path.read_bytes(), "text/html")
    except Unreadable:
        return []


def main() -> None:
    web, targets = parser(__doc__, "web").parse_args().web, Targets()
    names = {path: path.relative_to(web).as_posix() for path in sorted(web.rglob("*.html"))}
    found = {path: FOLDER_LANGUAGE.search(name) for path, name in names.items()}
    labels = {path: match[match.lastindex] if match else "en" for path, match in found.items()}
    originals = (p for p in names if labels[p] == "en" and names[p].startswith(TRANSLATED))
    original_text = {text for path in originals for text in paragraphs_of(path)}
    sample = {path: paragraphs_of(path) for path in random.Random(0).sample(list(names), PAGES)}
    rules = FilterSettings(**defaults(schema())["filter"])
    for language, script in SCRIPTS.items():
        normalizer, model = Normalizer(language), train_quietly(["a"], 2)
        scorer = Scorer(LanguageIdentifier(language), model, model)
        accept = Filter(rules, language, script)
        english = {sentence for text in original_text for sentence in normalizer.sentences(text)}
        prose = kept = sentences = foreign = 0
        for path, texts in sample.items():
            paragraphs = [Paragraph(text, list(normalizer.sentences(text))) for text in texts]
            own = [
                sentence
                for paragraph in paragraphs
                for sentence in paragraph.sentences
                if ("en" if sentence in english else labels[path]) == language
            ]
            is_prose = labels[path] == language and count_words(own) >= 30
            if spoken := [paragraph for paragraph in paragraphs if paragraph.sentences]:
                page = accept.apply(next(scorer.score([Page("", "", paragraphs=spoken)])))
                prose, kept = prose + is_prose, kept + (is_prose and not page.dropped)
                sentences += len(page.sentences)
                foreign += len(page.sentences) - sum(map(set(own).__contains__, page.sentences))
        targets.at_least(f"{language}: % kept of {prose} prose pages", 100 * kept / prose, 95)
        targets.at_most(
            f"{language}: % foreign of {sentences:,} sentences", 100 * foreign / sentences, 1
        )
    targets.finish()


if __name__ == "__main__":
    main()
