"""A model for decoders that score words with KenLM."""

import logging
import shutil
import subprocess
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.lm.model import RESERVED
from ngraft.speech.export.base import ExportInput
from ngraft.util.files import atomic_path, copy_file, write_lines

log = logging.getLogger(__name__)


def export(run: ExportInput, folder: Path) -> None:
    copy_file(run.arpa, folder / "lm.arpa")
    write_lines(folder / "unigrams.txt", (w for w in run.model.words if w not in RESERVED))
    if not (program := shutil.which("build_binary")):
        log.info(
            "KenLM's build_binary is not on PATH, so there is no lm.binary; lm.arpa works too."
        )
        return
    with atomic_path(folder / "lm.binary") as binary:
        command = [program, "-T", f"{folder}/", "trie", str(folder / "lm.arpa"), str(binary)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise NgraftError(f"build_binary failed: {done.stderr[-300:]} Use lm.arpa instead.")
