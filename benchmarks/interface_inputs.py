"""Write the inputs of interface.py: the same files in WORK/interface/small and in large."""

import html
import json
import random
import shutil
from pathlib import Path

import numpy as np
import soundfile
from common import NGRAFT, base_model, english_corpus, measure, parser
from glossary import files_of
from whisper_common import kaldi_table

import ngraft

# How many of each thing the small input has, and the large one.
SIZES = {
    "small": {"pages": 3, "podcasts": 0, "sentences": 300, "lines": 10, "words": 20, "clips": 1},
    "large": {
        "pages": None, "podcasts": 100, "sentences": None, "lines": 20_000, "words": 10_000,
        "clips": 25,
    },
}  # fmt: skip


def misheard(lines: list[str], seed: int) -> list[str]:
    choose = random.Random(seed)
    words = " ".join(lines).split()
    return [
        " ".join(choose.choice(words) if choose.random() < 0.1 else w for w in line.split())
        for line in lines
    ]


def write_speech(audio: Path, clips: int, folder: Path) -> None:
    files = dict([*files_of(audio).items()][-clips:])
    said = kaldi_table((audio / "text").read_text())
    parts = [soundfile.read(file)[0] for file in files.values()]
    soundfile.write(folder / "talk.wav", np.concatenate(parts), 16000)
    (folder / "talk.txt").write_text("\n".join(said[key] for key in files))
    (folder / "names.txt").write_text("Caslon\nBodoni\nBaskerville\nThe Mainz Press\n")
    for name, options in {"before": [], "after": ["--terms", "names.txt"]}.items():
        measure(*NGRAFT, "transcribe", "talk.wav", "-o", name, *options, cwd=folder)
    shutil.copy(folder / "talk.txt", folder / "after/talk.txt")  # as a correction


def write_inputs(given, folder: Path, size: dict) -> None:
    def write(name: str, lines: list[str]) -> None:
        (folder / name).write_text("\n".join(lines) + "\n")

    shutil.rmtree(folder, ignore_errors=True)
    (folder / "docs").mkdir(parents=True)
    for page in sorted((given.web / "postgresql-doc-15").rglob("*.html"))[: size["pages"]]:
        shutil.copy(page, folder / "docs")
    podcasts = sorted((given.web / "podcasts").glob("*.html"))
    prose = [text for page in podcasts[: size["podcasts"]] for text in ngraft.extract_text(page)]
    write("prose.txt", prose := prose or ngraft.extract_text(podcasts[0])[:10])
    write("page.html", ["<html><body>", *(f"<p>{html.escape(text)}</p>" for text in prose)])
    sentences = english_corpus(given.web, given.work).read_text().splitlines()
    write("text.txt", sentences := sentences[: size["sentences"]])
    write("said.txt", said := sentences[-size["lines"] :])
    for number in (1, 2, 3):
        write(f"heard{number}.txt", misheard(said, number))
    known = ngraft.read_lexicon("pocketsphinx:en-us")
    ngraft.write_lexicon(known, folder / "base.dict")
    unknown = {w for w in " ".join(sentences).split() if w.isascii() and w.isalpha()}
    write("words.txt", sorted(unknown - known.entries.keys())[: size["words"]])
    ngraft.write_model(ngraft.train(sentences), folder / "a.arpa")
    if size["sentences"]:
        ngraft.write_model(ngraft.train(said), folder / "b.arpa")
    else:
        shutil.copy(base_model(given.data, given.work, "en"), folder / "b.arpa")
    write_speech(given.data / "domains/printing/audio", size["clips"], folder)
    config = {"name": "run", "language": "en", "base_model": "b.arpa", "lexicon": None}
    config |= {"seed": str(given.data / "domains/postgres/seed.txt")}
    write("config.yaml", [json.dumps(config | {"search": {"engine": "local", "pages": "docs"}})])
    ngraft_adapt = "adapt", "prose.txt", "--engine", "none", "--name", "made"
    measure(*NGRAFT, *ngraft_adapt, cwd=folder)
    (folder / "results").rename(folder / "kept")
    (folder / "complete").touch()


if __name__ == "__main__":
    given = parser(__doc__, "data", "web", "work").parse_args()
    for name, size in SIZES.items():
        if not ((folder := given.work / "interface" / name) / "complete").exists():
            write_inputs(given, folder, size)
