"""Swapping finished files into the results folder, without losing anything of the user's."""

import shutil
import time
from collections.abc import Collection
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from ngraft.pipeline.job import Job
from ngraft.pipeline.manifest import (
    EDITABLE,
    FORMAT,
    MANIFESTS,
    Result,
    ResultsManifest,
    checksums_of_runs,
    read_manifests,
)
from ngraft.pipeline.plan import Plan
from ngraft.report.receipts import Receipt
from ngraft.speech.model_folder.manifest import FOLDER
from ngraft.util.files import atomic_path, copy_file, link_or_copy, read_record, write_record
from ngraft.util.hashing import checksum
from ngraft.util.notes import note

SET_ASIDE = "set-aside"
BESIDE_EDITED = "vocabulary.new.tsv"


@dataclass(frozen=True)
class Publication:
    results: Path
    manifest: Path  # named by the run's key, so that other settings are published anew
    jobs: list[Job]  # the final ones
    stages: list[str]

    @classmethod
    def of(cls, plan: Plan, results: Path) -> "Publication":
        manifest = results / f".published-{plan.key}.json"
        return cls(results, manifest, plan.final_jobs, plan.stage_folders)


def files_of(job: Job) -> Path:
    """Return the folder in which a final stage leaves its results."""
    return job.receipt.with_name("files")


def stages_to_repeat(results: Path, planned: Collection[str]) -> list[str]:
    """Return the planned stages of which a result was changed or removed.

    A result is a hard link to its stage's file, so a change to one is a change to both.
    """
    damaged = set()
    for manifest in read_manifests(results).values():
        for name, result in manifest.files.items():
            if result.stage not in planned or name in (*EDITABLE, BESIDE_EDITED):
                continue
            if checksum(results / name) != result.checksum:
                damaged.add(result.stage)
    return sorted(damaged)


def _staged_files(jobs: list[Job]) -> dict[str, tuple[Path, Result]]:
    staged = {}
    for job in jobs:
        for name, value in read_record(job.receipt, Receipt).checksums.items():
            if (path := job.receipt.parent / name).is_relative_to(files_of(job)):
                result = Result(value, f"{job.stage}/{job.key}")
                staged[str(path.relative_to(files_of(job)))] = path, result
    return staged


def _set_aside(results: Path, name: str) -> None:
    target = results / SET_ASIDE / time.strftime("%Y-%m-%d-%H%M%S") / name
    while target.exists():
        target = target.with_name(f"{target.name}~")
    target.parent.mkdir(parents=True, exist_ok=True)
    (results / name).rename(target)
    note(f"{results / name} may hold changes of yours. It is now {target}")


def _remove_outdated(results: Path, name: str) -> None:
    (results / name).unlink()
    with suppress(OSError):  # the first folder that still holds something
        for folder in Path(name).parents[:-1]:
            (results / folder).rmdir()


def _unlink_terms(results: Path) -> None:
    """Make the list of terms two equal files. Edits of either go into the model folder."""
    outer, inner = (results / name for name in EDITABLE)
    if outer.is_symlink() and outer.resolve() == inner.resolve():
        outer.unlink()
        if inner.is_file():
            copy_file(inner, outer)
    elif outer.is_file() and inner.is_file():
        as_made = checksums_of_runs(results).get(EDITABLE[1], set())
        if checksum(inner) in as_made and checksum(outer) not in as_made:
            copy_file(outer, inner)


def _link_terms(results: Path) -> None:
    """Make them one file, so that edits travel with the model folder."""
    outer, inner = (results / name for name in EDITABLE)
    if inner.is_file() and checksum(outer) == checksum(inner):
        with suppress(OSError), atomic_path(outer) as temporary:  # some disks have no links
            temporary.symlink_to(EDITABLE[1])


def publish(publication: Publication) -> None:
    results = publication.results
    _unlink_terms(results)
    staged = _staged_files(publication.jobs)
    files = {name: result for name, (_, result) in staged.items()}
    known = checksums_of_runs(results)
    present = {name: checksum(results / name) for name in {*staged, *known, BESIDE_EDITED}}

    def is_users(name: str) -> bool:
        expected = known.get(name, set()) | {files[name].checksum if name in files else None}
        return present[name] is not None and present[name] not in expected

    sources = {name: path for name, (path, _) in staged.items()}
    for edited in filter(is_users, sorted(staged.keys() & EDITABLE)):
        new_terms = sources.pop(edited)
        note(f"{results / edited} may have your edits, and stays as it is")
        if files[edited].checksum not in known.get(edited, ()) or present[BESIDE_EDITED]:
            sources[BESIDE_EDITED] = new_terms
            files[BESIDE_EDITED] = files[edited]
            note(f"This run's own list of terms is {results / BESIDE_EDITED}")

    # Every file is ready under a temporary name before the first replaces its predecessor.
    with ExitStack() as renames:
        for name, source in sources.items():
            if is_users(name) or (results / name).is_symlink():
                _set_aside(results, name)
            temporary = renames.enter_context(atomic_path(results / name))
            if name in (*EDITABLE, BESIDE_EDITED) or name.startswith(f"{FOLDER}/"):
                # A change in place must not reach the stages, with which these share their files.
                shutil.copyfile(source, temporary)
            else:
                link_or_copy(source, temporary)
    for name in known.keys() - files.keys():
        if is_users(name):
            _set_aside(results, name)
        elif present[name] is not None:
            _remove_outdated(results, name)
    _link_terms(results)
    write_record(publication.manifest, ResultsManifest(publication.stages, files, FORMAT))
    for earlier in set(results.glob(MANIFESTS)) - {publication.manifest}:
        earlier.unlink()
