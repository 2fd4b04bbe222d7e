"""Large inputs made of copies of a small one. In each copy, the rarer words stand for others."""

import html
import random
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import parser

from ngraft.text.formats.account import Unreadable
from ngraft.text.formats.documents import extract
from ngraft.util.files import write_lines, write_text

KEPT_WORDS, BAND = 1000, 500
BETWEEN_PAGES = "\0"


def copies(pieces: list[str], is_word: re.Pattern[str]) -> Iterator[list[str]]:
    """The first is the original. A word trades places with one that is about as frequent."""
    ranked = [piece for piece, _ in Counter(pieces).most_common()]
    number = {piece: rank for rank, piece in enumerate(ranked)}
    text, table = np.array([number[piece] for piece in pieces]), np.array(ranked, object)
    rare = [rank for rank, piece in enumerate(ranked) if is_word.fullmatch(piece)][KEPT_WORDS:]
    chance = random.Random(0)
    while True:
        yield table[text].tolist()
        for start in range(0, len(rare), BAND):
            band = rare[start : start + BAND]
            table[band] = table[chance.sample(band, len(band))]


def write_corpus(source: Path, words: int, target: Path) -> None:
    text = source.read_text()
    made = copies(text.replace("\n", " \n ").split(" "), re.compile(r"\S+"))
    texts = (" ".join(next(made)) for _ in range(-(-words // len(text.split()))))
    write_lines(target, (copy.replace(" \n ", "\n").strip() for copy in texts))


def _main_text(path: Path) -> str:
    try:
        return "\n".join(extract(path.read_bytes(), "text/html")).replace(BETWEEN_PAGES, "")
    except Unreadable:
        return ""


def write_web(source: Path, pages: int, target: Path) -> None:
    texts = [*filter(None, map(_main_text, sorted(source.rglob("*.html"))))]
    word = re.compile(r"(\b[a-z]+\b)")
    made = copies(word.split(BETWEEN_PAGES.join(texts)), word)
    for copy in range(-(-pages // len(texts))):
        for number, text in enumerate("".join(next(made)).split(BETWEEN_PAGES)):
            body = "".join(f"<p>{html.escape(line)}</p>" for line in text.split("\n"))
            write_text(target / f"{copy}-{number % 20}/{number}.html", f"<html><body>{body}")


if __name__ == "__main__":
    arguments = parser(__doc__)
    arguments.add_argument("kind", choices=["corpus", "web"])
    arguments.add_argument("source", type=Path)
    arguments.add_argument("size", type=int, help="in words, or in pages")
    arguments.add_argument("target", type=Path)
    given = arguments.parse_args()
    (write_corpus if given.kind == "corpus" else write_web)(given.source, given.size, given.target)
