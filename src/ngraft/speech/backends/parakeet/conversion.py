"""Converting a checkpoint into graphs, once, in the user's cache."""

import shutil
from pathlib import Path

from ngraft.speech.backends.hub import identity
from ngraft.speech.backends.parakeet.checkpoint import Checkpoint
from ngraft.util.files import atomic_path, stored_lines, write_record, write_text
from ngraft.util.hashing import sampled_digest
from ngraft.util.locks import locked
from ngraft.util.notes import note
from ngraft.util.paths import user_cache
from ngraft.util.temporary import abandoned_files, remove

FORMAT = 1
SEAL = ".digest"  # of sampled blocks, since reading all would double the time to start


def _is_whole(folder: Path) -> bool:
    return (folder / SEAL).exists() and [*stored_lines(folder / SEAL)] == [sampled_digest(folder)]


def _convert(checkpoint: Checkpoint, folder: Path, is_quantised: bool) -> None:
    from ngraft.speech.backends.parakeet.encoder_graph import encoder_graph
    from ngraft.speech.backends.parakeet.graph_writer import GraphWriter
    from ngraft.speech.backends.parakeet.search_graphs import joint_graph, predictor_graph

    write_record(folder / "config.json", checkpoint.config)
    shutil.copyfile(checkpoint.folder / "tokenizer.json", folder / "tokenizer.json")
    graphs = {"encoder": encoder_graph, "predictor": predictor_graph, "joint": joint_graph}
    for name, build in graphs.items():
        with open(folder / f"{name}.weights", "wb") as weights:
            graph = GraphWriter(weights, is_quantised)
            graph.save(build(graph, checkpoint), folder / f"{name}.onnx")
    write_text(folder / SEAL, sampled_digest(folder))


def converted(name: str, revision: str | None, is_quantised: bool) -> Path:
    """Return the folder with a checkpoint's graphs, config and tokenizer."""
    key = sampled_digest(name) if Path(name).is_dir() else identity(name, revision)
    kind = "int8" if is_quantised else "float32"
    folder = user_cache() / "parakeet" / f"v{FORMAT}" / f"{key}-{kind}"
    if _is_whole(folder):  # with no lock, so that a read-only cache serves
        return folder
    with locked(folder.with_suffix(".lock")):
        if not _is_whole(folder):
            checkpoint = Checkpoint(name, revision)
            note(f"Converting {name} for ONNX Runtime, once, into {folder}")
            for left_over in (folder, *abandoned_files(folder.parent)):
                remove(left_over)
            with atomic_path(folder) as temporary:
                _convert(checkpoint, temporary, is_quantised)
    return folder
