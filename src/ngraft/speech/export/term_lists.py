"""The domain's terms, for recognisers that take a list of phrases or a prompt."""

from collections.abc import Iterable
from pathlib import Path

from ngraft.speech.export.base import ExportInput
from ngraft.text.scripts import HAN_CHARACTER
from ngraft.util.files import write_lines

PROMPT_TOKENS = 215  # Whisper takes 223


def _most_tokens(character: str) -> float:
    """A generous guess, so that the export needs no tokenizer."""
    if character.isascii():
        return 0.45 if character.islower() or character == " " else 1
    if character < "\u0500":  # Latin, Greek and Cyrillic
        return 1.2
    return 2.2 if HAN_CHARACTER.match(character) else len(character.encode(errors="replace"))


def prompt_of(terms: Iterable[str]) -> str:
    """The first terms that fit, but none whose words are all there already."""
    chosen = []
    seen = set[str]()
    room = float(PROMPT_TOKENS)
    for term in terms:
        if seen.issuperset(words := term.lower().split()):
            continue
        if (room := room - 1 - sum(map(_most_tokens, f" {term}"))) < 0:
            break
        chosen.append(term)
        seen.update(words)
    return ", ".join(chosen) + "." * bool(chosen)


def export(run: ExportInput, folder: Path) -> None:
    # sherpa-onnx reads a word that starts with one of these as an option.
    written = [" ".join(w.lstrip(":#@") for w in term.written.split()) for term in run.terms]
    write_lines(folder / "written.txt", written)
    write_lines(folder / "spoken.txt", (term.spoken for term in run.terms))
    write_lines(
        folder / "prompt.txt",
        [prompt_of(t.written for t in sorted(run.terms, key=lambda t: not t.rare))],
    )
