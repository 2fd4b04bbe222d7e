"""The record of which files in a results folder a run made, so that no run removes another."""

from dataclasses import dataclass, field
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import files_below, read_record

FORMAT = 2  # before it, no checksums were kept
MANIFESTS = ".published*.json"
EDITABLE = ("vocabulary.tsv", "model/vocabulary.tsv")
RESULT_NAMES = (
    "adapted.arpa", "adapted.dict", "alignments.json", "base.arpa", "changes.tsv", "config.yaml",
    "corpus.txt", "corpus_sources.tsv", "export", "glossary_scores.tsv", "links.tsv",
    "metrics.json", "new_words.tsv", "publish.log",
    "report-audio", "report.html", "summary.txt", "sweep.tsv", "terms.tsv", "transcripts.base.txt",
    "transcripts.txt", "vocabulary.tsv", "web.arpa",
)  # fmt: skip


@dataclass(frozen=True)
class Result:
    checksum: str | None
    stage: str  # the folder that it came from, as <stage>/<key>


@dataclass(frozen=True)
class ResultsManifest:
    stages: list[str]  # all folders behind the results, which `ngraft clean` spares
    files: dict[str, Result] = field(default_factory=dict)  # by their paths in the results folder
    format: int = 1


def read_manifests(results: Path) -> dict[Path, ResultsManifest]:
    """Return the folder's manifests. There is one, unless a run was killed while publishing."""
    manifests = {}
    for path in sorted(results.glob(MANIFESTS)):
        try:
            manifests[path] = read_record(path, ResultsManifest)
        except NgraftError:
            manifests[path] = ResultsManifest([], format=FORMAT)  # it vouches for no file
    return manifests


def checksums_of_runs(results: Path) -> dict[str, set[str | None]]:
    """Return, for each file that a run made, the checksums that it may have if it is unchanged.

    The first format has none, so its files cannot be told from the user's.
    """
    known: dict[str, set[str | None]] = {}
    for manifest in read_manifests(results).values():
        if manifest.format < FORMAT:
            named = (results / name for name in RESULT_NAMES)
            for file in (file for path in named for file in files_below(path) or [path]):
                if file.is_file():
                    known.setdefault(str(file.relative_to(results)), set())
        for name, result in manifest.files.items():
            known.setdefault(name, set()).add(result.checksum)
    return known
