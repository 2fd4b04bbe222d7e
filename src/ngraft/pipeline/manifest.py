"""The record of which files in a results folder a run made, so that no run removes another."""

from dataclasses import dataclass, field
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import files_below, read_record
from ngraft.util.hashing import checksum

FORMAT = 2  # before it, no checksums were kept
MANIFESTS = ".published*.json"
EDITABLE = ("vocabulary.tsv", "model/vocabulary.tsv")
RESULT_NAMES = (
    "adapted.arpa", "adapted.dict", "alignments.json", "base.arpa", "changes.tsv", "config.yaml",
    "corpus.txt", "corpus_sources.tsv", "export", "glossary_scores.tsv", "links.tsv",
    "metrics.json", "new_words.tsv", "publish.log",
    "report.html", "summary.txt", "sweep.tsv", "terms.tsv", "transcripts.base.txt",
    "transcripts.txt", "vocabulary.tsv", "web.arpa",
)  # fmt: skip
TOUCH_SECONDS = 2  # Snakemake touches a job's outputs one after another


@dataclass(frozen=True)
class Result:
    checksum: str | None
    stage: str  # the folder that it came from, as <stage>/<key>


@dataclass(frozen=True)
class Manifest:
    stages: list[str]  # all folders behind the results, which `ngraft clean` spares
    files: dict[str, Result] = field(default_factory=dict)  # by their paths in the results folder
    format: int = 1


def read_manifests(results: Path) -> dict[Path, Manifest]:
    """Return the folder's manifests. There is one, unless a run was killed while publishing."""
    manifests = {}
    for path in sorted(results.glob(MANIFESTS)):
        try:
            manifests[path] = read_record(path, Manifest)
        except NgraftError:
            manifests[path] = Manifest([], format=FORMAT)  # it vouches for no file
    return manifests


def _made_by_earlier_release(results: Path, manifest: Path) -> dict[str, str | None]:
    """Guess an old run's files by their names, and by not being newer than its manifest."""
    published = manifest.stat().st_mtime + TOUCH_SECONDS
    return {
        str(file.relative_to(results)): checksum(file)
        for name in RESULT_NAMES
        for file in files_below(results / name) or [results / name]
        if file.is_file() and file.stat().st_mtime <= published
    }


def checksums_of_runs(results: Path) -> dict[str, set[str | None]]:
    """Return, for each file that a run made, the checksums that it may have if it is unchanged."""
    known: dict[str, set[str | None]] = {}
    for path, manifest in read_manifests(results).items():
        if manifest.format < FORMAT:
            files = _made_by_earlier_release(results, path)
        else:
            files = {name: result.checksum for name, result in manifest.files.items()}
        for name, value in files.items():
            known.setdefault(name, set()).add(value)
    return known
