"""Stages that score the pages and choose the corpus."""

from ngraft.corpus.filters import Filter, FilterSettings
from ngraft.corpus.language import main_script
from ngraft.corpus.overlap import HeldOutText
from ngraft.corpus.scoring import Scorer, ScoreSettings
from ngraft.corpus.selection import select
from ngraft.files import stored_lines, write_json, write_lines
from ngraft.lm import store
from ngraft.lm.train import train_quietly
from ngraft.pages import read_pages, write_pages
from ngraft.pipeline.job import Job, Summary
from ngraft.pipeline.stages.normalising import base_words
from ngraft.progress import progress

COMMON_WORDS = 2000


def _seed_text(job: Job) -> list[str]:
    """What pages are compared with: never the dev text, unless the seed is nothing else."""
    seed = job["seed"]
    return list(stored_lines(seed / "training.txt")) or list(stored_lines(seed / "sentences.txt"))


def run_score(job: Job) -> Summary:
    settings = dict(job.settings)
    seed = train_quietly(_seed_text(job), settings.pop("order"))
    scorer = Scorer(ScoreSettings(**settings), seed, store.load(job["base"].model, max_order=1))
    pages = progress(read_pages(job["normalise"].pages(job.shard)), "pages")
    write_pages(job.out.pages(job.shard), scorer.score(pages), job.stage)
    return {}


def run_select(job: Job) -> Summary:
    settings = dict(job.settings)
    tiers = settings.pop("tiers")
    rules = Filter(FilterSettings(**settings), main_script(base_words(job["base"])[:COMMON_WORDS]))
    held_out = [*stored_lines(job["seed"] / "dev.txt"), *stored_lines(job["test_text"] / "all.txt")]
    pages = read_pages(*map(job["score"].pages, range(job["score"].shards)))
    corpus = select(
        map(rules.apply, pages),
        _seed_text(job),
        HeldOutText(held_out),
        tiers,
        settings["duplicates"],
    )
    write_lines(job.out / "corpus.txt", corpus.sentences)
    write_json(job.out / "sources.json", corpus.sources)
    write_pages(job.out.pages(), corpus.pages, job.stage)
    words = sum(page.words_gained for page in corpus.pages)
    return {
        "tier_ends": corpus.tier_ends,
        "words": words,
        "pages": len(corpus.sources),
        "words_lost": rules.words_lost + corpus.words_lost,
        "overlapping_sentences": corpus.overlapping_sentences,
        "note": f"{words:,} words from {len(corpus.sources):,} of {len(corpus.pages):,} pages",
    }
