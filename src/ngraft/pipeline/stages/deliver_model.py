"""Giving the best point's model folder the run's name, and delivering it with the lexicon."""

from dataclasses import replace
from pathlib import Path

from ngraft.report.choice import Choice
from ngraft.speech.model_folder.manifest import FOLDER, MANIFEST, TERMS, read_manifest
from ngraft.util.files import copy_file, read_record, share_file, write_record


def run(
    name: str, choice: Path, folder: list[Path], lexicon: list[Path | None], files: Path
) -> None:
    """Deliver the folder that was evaluated. Each list has an entry per point."""
    best = read_record(choice, Choice).index
    manifest = read_manifest(folder[best])
    for part in manifest.checksums:
        share_file(folder[best] / part, files / FOLDER / part)
    write_record(files / FOLDER / MANIFEST, replace(manifest, name=name))
    for place in (files, files / FOLDER):
        copy_file(folder[best] / TERMS, place / TERMS)
    if own := lexicon[best]:
        copy_file(own, files / "adapted.dict")
