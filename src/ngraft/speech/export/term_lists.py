"""The domain's terms, for recognisers that take a list of phrases or a prompt."""

import logging
from collections.abc import Iterable
from pathlib import Path

from ngraft.speech.export.base import ExportInput
from ngraft.text.casing import upper
from ngraft.text.scripts import HAN_CHARACTER
from ngraft.util.files import write_lines

log = logging.getLogger(__name__)
PROMPT_TOKENS = 215  # Whisper takes 223


def _most_tokens(character: str) -> float:
    """Estimate a character's tokens generously, so that the export needs no tokenizer."""
    if character.isascii():
        return 0.45 if character.islower() or character == " " else 1
    if character < "\u0500":  # Latin, Greek and Cyrillic
        return 1.2
    return 2.2 if HAN_CHARACTER.match(character) else len(character.encode(errors="replace"))


def fitting_terms(terms: Iterable[str]) -> list[str]:
    """Return the first terms that fit a prompt, skipping those that add no new word."""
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
    return chosen


def prompt_of(terms: Iterable[str]) -> str:
    chosen = fitting_terms(terms)
    return ", ".join(chosen) + "." if chosen else ""


def export(run: ExportInput, folder: Path) -> None:
    # sherpa-onnx reads a word that starts with one of these as an option.
    written = [" ".join(w.lstrip(":#@") for w in term.written.split()) for term in run.terms]
    write_lines(folder / "written.txt", written)
    write_lines(folder / "spoken.txt", (term.spoken for term in run.terms))
    language = run.settings.wording.language
    write_lines(folder / "upper.txt", (upper(term.spoken, language) for term in run.terms))
    rare_first = [term.written for term in sorted(run.terms, key=lambda term: not term.rare)]
    prompt = prompt_of(rare_first)
    write_lines(folder / "prompt.txt", [prompt])
    covered = {word for term in fitting_terms(rare_first) for word in term.lower().split()}
    if left_out := sum(not covered.issuperset(term.lower().split()) for term in rare_first):
        log.warning(
            f"{left_out:,} of the domain's {len(rare_first):,} terms did not fit "
            "export/terms/prompt.txt, which is for other programs. ngraft itself uses them all."
        )
