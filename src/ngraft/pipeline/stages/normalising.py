"""The normalise stage, and the normaliser that the other stages share with it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ngraft.files import read_json
from ngraft.pages import Page, read_pages, write_pages
from ngraft.pipeline.job import Job, Output, Summary
from ngraft.progress import progress
from ngraft.text.conventions import Conventions
from ngraft.text.normalize import Normaliser

CAPITALS = re.compile(r"\b[A-Z]{2,6}\b")


def base_words(base: Output) -> list[str]:
    """Likeliest first."""
    words: list[str] = read_json(base / "vocabulary.json")["words"]
    return words


def base_conventions(job: Job) -> Conventions:
    stored = read_json(job["base"] / "vocabulary.json")
    return Conventions.of(stored["words"], job.settings["language"], stored["compounds"])


def normaliser_of(job: Job) -> Normaliser:
    return Normaliser(job.settings["language"], base_conventions(job), job.settings["replace"])


def acronyms_in(text: str, known: Conventions) -> list[str]:
    """New words that stand in capitals amid ordinary text."""
    found = [] if text.isupper() else map(str.lower, CAPITALS.findall(text))
    return [word for word in found if word not in known.spellings]


def run_normalise(job: Job) -> Summary:
    normaliser = normaliser_of(job)
    acronyms: Counter[str] = Counter()

    def normalised(pages: Iterable[Page]) -> Iterator[Page]:
        for page in pages:
            for paragraph in page.paragraphs:
                paragraph.sentences = list(normaliser.sentences(paragraph.text))
            page.paragraphs = [paragraph for paragraph in page.paragraphs if paragraph.sentences]
            text = " ".join(paragraph.text for paragraph in page.paragraphs)
            acronyms.update(acronyms_in(text, normaliser.conventions))
            yield page if text or page.dropped else page.drop("only code or figures")

    pages = progress(read_pages(job["extract"].pages(job.shard)), "pages")
    write_pages(job.out.pages(job.shard), normalised(pages), job.stage)
    return {"acronyms": acronyms}
