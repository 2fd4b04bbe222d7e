"""Training and mixing with KenLM's or SRILM's programs from PATH."""

import logging
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.lm.backoff import renormalise
from ngraft.lm.io.formats import read_model, write_model
from ngraft.lm.model import Model
from ngraft.util.files import write_lines

log = logging.getLogger(__name__)
SRILM_MAX_MODELS = 10


def _run(folder: str, *command: object) -> Model:
    """Run a program that writes `out.arpa` in `folder`."""
    program = shutil.which(str(command[0]))
    if program is None:
        raise NgraftError(f"{command[0]} is not on PATH. Install it, or use the builtin tool.")
    arguments = [str(Path(program).absolute()), *map(str, command[1:])]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise NgraftError(
            f"{command[0]} failed: {done.stderr.strip()[-400:]}\nThe builtin tool may cope."
        )
    return read_model(Path(folder, "out.arpa"))


def train_lmplz(
    sentences: Iterable[str], order: int, prune: Sequence[int], vocabulary: Collection[str]
) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "text")
        write_lines(text, sentences)
        write_lines(Path(folder, "words"), vocabulary)
        megabytes = min(4000, 200 + (text.stat().st_size >> 17))  # its default is 80% of RAM
        return _run(
            folder,
            *("lmplz", "-o", order, "-S", f"{megabytes}M", "-T", f"{folder}/"),
            *("--text", "text", "--arpa", "out.arpa", "--limit_vocab_file", "words"),
            *("--discount_fallback", "--skip_symbols", *(["--prune", *prune] if prune else [])),
        )


def train_srilm(
    sentences: Iterable[str], order: int, prune: Sequence[int], vocabulary: Collection[str]
) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        write_lines(Path(folder, "text"), sentences)
        write_lines(Path(folder, "words"), vocabulary)
        command = ["ngram-count", "-order", order, "-text", "text", "-vocab", "words"]
        command += ["-lm", "out.arpa", "-interpolate"]
        for n in range(1, order + 1):
            command += [f"-gt{n}min", 1 + (prune[min(n, len(prune)) - 1] if prune else 0)]
        try:
            return _run(folder, *command, "-kndiscount")
        except NgraftError as error:
            if "discount" not in str(error):
                raise
            log.warning("The text is too small for SRILM's Kneser-Ney; using Witten-Bell.")
            return _run(folder, *command, "-wbdiscount")


def mix_srilm(models: Sequence[Model], weights: Sequence[float]) -> Model:
    if len(models) > SRILM_MAX_MODELS:
        raise NgraftError(f"SRILM mixes at most {SRILM_MAX_MODELS} models. Use fewer tiers.")
    with tempfile.TemporaryDirectory() as folder:
        command: list[object] = ["ngram", "-unk", "-order", max(model.order for model in models)]
        for number, (model, weight) in enumerate(zip(models, weights, strict=True)):
            name = f"{number}.arpa"
            write_model(model, Path(folder, name))
            if number == 0:
                command += ["-lm", name, "-lambda", weight]
            elif number == 1:
                command += ["-mix-lm", name]  # takes the rest of the weight
            else:
                command += [f"-mix-lm{number}", name, f"-mix-lambda{number}", weight]
        return renormalise(_run(folder, *command, "-write-lm", "out.arpa"))
