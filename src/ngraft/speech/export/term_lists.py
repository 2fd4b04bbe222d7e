"""The domain's terms, for recognisers that take a list of phrases or a prompt."""

from collections.abc import Iterable
from pathlib import Path

from ngraft.speech.export.base import ExportInput
from ngraft.text.scripts import HAN_CHARACTER
from ngraft.util.files import write_lines

PROMPT_TOKENS = 215  # Whisper takes 223


def _most_tokens(character: str) -> float:
    """Estimate a character's tokens generously, so that the export needs no tokenizer."""
    if character.isascii():
        return 0.45 if character.islower() or character == " " else 1
    if character < "\u0500":  # Latin, Greek and Cyrillic
        return 1.2
    return 2.2 if HAN_CHARACTER.match(character) else len(character.encode(errors="replace"))


def prompt_of(terms: Iterable[str]) -> str:
    """Return a prompt of the first terms that fit, skipping those that add no new word."""
    chosen = []
    seen = set[str]()
    room = float(PROMPT_TOKENS)
    for term in terms:
        words = term.lower().split()
        if seen.issuperset(words):
            continue
        room = room - 1 - sum(map(_most_tokens, f" {term}"))
        if room < 0:
            break
        chosen.append(term)
        seen.update(words)
    return ", ".join(chosen) + "." if chosen else ""


def export(run: ExportInput, folder: Path) -> None:
    # sherpa-onnx reads a word that starts with one of these as an option.
    written = [" ".join(w.lstrip(":#@") for w in term.written.split()) for term in run.terms]
    write_lines(folder / "written.txt", written)
    write_lines(folder / "spoken.txt", (term.spoken for term in run.terms))
    rare_first = sorted(run.terms, key=lambda term: not term.rare)
    write_lines(folder / "prompt.txt", [prompt_of(term.written for term in rare_first)])
