"""The results of one sweep point."""

from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ngraft import __version__
from ngraft.corpus.stats import CorpusStats
from ngraft.lm.mixture import Mixture
from ngraft.report.choice import SweepCandidate
from ngraft.settings.run import Config, Point
from ngraft.util.files import read_json, read_record

if TYPE_CHECKING:
    from ngraft.speech.metrics.changes import Comparison

FORMAT = 1
SYSTEM_NAMES = {"base": "base", "seed": "base + seed", "adapted": "adapted", "rescored": "rescored"}


@dataclass(frozen=True)
class PointFiles:
    """The files of one sweep point. workflow/rules/results.smk says which stage makes each."""

    queries: Path | None
    hits: Path | None
    curve: Path | None
    pages: Path
    corpus_stats: Path
    terms: Path
    seed_mixture: Path
    text_scores: Path
    new_words: Path | None
    audio_scores: Path | None
    alignments: Path | None
    base_transcripts: Path | None
    transcripts: Path | None
    changes: Path | None
    clips: Path | None
    keyword_scores: Path | None


@dataclass(frozen=True)
class Outcome(SweepCandidate):
    point: Point
    files: PointFiles

    @property
    def config(self) -> Config:
        return self.point.config

    @property
    def changes(self) -> dict[str, Any]:
        return self.point.changes

    @cached_property
    def corpus_stats(self) -> CorpusStats:
        return read_record(self.files.corpus_stats, CorpusStats)

    @property
    def tuned_on_transcript(self) -> bool:
        """Whether the base system's transcript stood in for dev text.

        If so, dev perplexity measures agreement with the base system, which is no gain.
        """
        return bool(self.files.transcripts and not self.config.dev)

    @cached_property
    def comparison(self) -> "Comparison | None":
        if not self.files.changes:
            return None
        from ngraft.speech.metrics.changes import Comparison

        return read_record(self.files.changes, Comparison)

    def _recordings(self) -> dict[str, int] | None:
        if not (compared := self.comparison):
            return None
        return {
            "files": compared.recordings,
            "words": compared.words,
            "changed_words": sum(change.size for change in compared.changes),
            "changed_utterances": len(compared.changes),
        }

    @cached_property
    def metrics(self) -> dict[str, Any]:
        """The content of metrics.json."""
        files = self.files
        corpus_stats = self.corpus_stats
        dev = None
        # The adapted model need not contain the seed's, so base + seed has its own mixture.
        with_seed = read_record(files.seed_mixture, Mixture).dev
        if self.mixture.dev and with_seed and not self.tuned_on_transcript:
            dev = asdict(self.mixture.dev) | {"seed": with_seed.adapted}
        return {
            "format": FORMAT,
            "version": __version__,
            **read_json(files.text_scores),
            "audio": read_json(files.audio_scores) if files.audio_scores else {},
            "keywords": read_json(files.keyword_scores) if files.keyword_scores else {},
            "inputs": list(dict.fromkeys(n for receipt in self.receipts for n in receipt.notes)),
            "recordings": self._recordings(),
            "base_is_seed": self.config.lacks_base and not corpus_stats.words,
            "dev": dev,
            "dev_wer": self.dev_wer,
            "weights": self.mixture.weights,
            "ngrams": self.mixture.ngrams,
            "corpus": {
                "pages": len(corpus_stats.sources),
                "words": corpus_stats.words,
                "overlapping_sentences": corpus_stats.overlapping_sentences,
            },
        }
