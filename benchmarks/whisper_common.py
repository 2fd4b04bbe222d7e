"""The models and the scoring of the Whisper benchmarks, which need jiwer and whisper-normalizer."""

import argparse
import re
import shutil
import sys
import tarfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common import base_model, domain_config, measure, run

SHRINKING = {"evaluate": {"decoder": "whisper:openai/whisper-base"}, "lexicon": "auto"}


@dataclass(frozen=True)
class Errors:
    substitutions: int
    deletions: int
    insertions: int
    words: int

    @property
    def wer(self) -> float:
        return 100 * (self.substitutions + self.deletions + self.insertions) / self.words

    @property
    def cell(self) -> str:
        return f"{self.wer:.2f} ({self.substitutions}, {self.deletions}, {self.insertions})"

    def __str__(self) -> str:
        return f"{self.cell} in {self.words:,} words"


def kaldi_table(text: str) -> dict[str, str]:
    return {key: rest for key, _, rest in (line.partition(" ") for line in text.splitlines())}


def cleaner(language: str) -> Any:
    """Return Whisper's own normaliser for English; for Mandarin, simplified characters."""
    if language == "en":
        from whisper_normalizer.english import EnglishTextNormalizer

        english = EnglishTextNormalizer()
        return lambda text: english(text).replace("okay", "ok").replace("alright", "all right")
    if language == "zh":
        import opencc

        from ngraft import normalize

        simplify = opencc.OpenCC("t2s").convert
        return lambda text: " ".join("".join(normalize(simplify(text), "zh")).replace(" ", ""))
    return lambda text: " ".join(re.findall(r"\w+", text.lower()))


def errors_of(audio: Path, texts: Mapping[str, str], language: str = "en") -> Errors:
    import jiwer

    clean = cleaner(language)
    said = kaldi_table((audio / "text").read_text())
    found = jiwer.process_words([*map(clean, said.values())], [clean(texts[key]) for key in said])
    words = sum(map(len, found.references))
    return Errors(found.substitutions, found.deletions, found.insertions, words)


def small_run(folders: argparse.Namespace, texts: Path, language: str) -> dict[str, Any]:
    return {
        "language": language,
        "seed": str(texts / "seed.txt"),
        "dev": str(texts / "dev.txt"),
        "base_model": str(base_model(folders.data, folders.work, language)),
        "search": {"engine": "local", "pages": str(folders.web), "budget": 300, "match": "all"},
    }


def _config(folders: argparse.Namespace, name: str) -> dict[str, Any]:
    domains = folders.data / "domains"
    if name.endswith("-s"):
        return _config(folders, name.removesuffix("-s")) | SHRINKING
    if name.startswith("printing"):
        config = domain_config(folders, "printing") | {"evaluate": {}}
        config["search"] |= {"budget": 300} if name == "printing300" else {}
        return config
    if name.startswith("fish"):
        config = small_run(folders, domains / "fish-cs", "cs")
        if "dev" in name:  # the dev text is that of the dev audio
            config["mix"] = {"fold_dev": False}
        return config | ({"base_model": "none"} if name.endswith("none") else {})
    if name == "mandarin":
        return small_run(folders, folders.work / name, "zh")
    with tarfile.open(domains / "medical/pages.tar.xz") as archive:
        archive.extractall(folders.work / "medical-pages", filter="data")
    search = {"engine": "local", "pages": str(folders.work / "medical-pages")}
    seed = str(domains / "medical/seed.txt")
    return {"language": "en", "seed": seed, "base_model": "pocketsphinx:en-us", "search": search}


def adapted(folders: argparse.Namespace, name: str) -> Path:
    """Return a model folder. A name that ends in -s is a run for Whisper, which shrinks it."""
    if not (folder := folders.work / "results" / name / "model").exists():
        run(folders.work, {"lexicon": None} | _config(folders, name) | {"name": name})
    return folder


def converted(work: Path, size: str) -> Path:
    """Return openai/whisper-<size> in CTranslate2's format."""
    if not (folder := work / f"ct2-{size}").exists():
        converter = shutil.which("ct2-transformers-converter", path=Path(sys.executable).parent)
        files = "--copy_files", "tokenizer.json", "preprocessor_config.json"
        model = "--model", f"openai/whisper-{size}", "--quantization", "float16"
        measure(converter, *model, "--output_dir", folder, *files)
    return folder
