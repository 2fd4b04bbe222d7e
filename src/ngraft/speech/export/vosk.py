"""Kaldi's files with Vosk's unknown word, and the extras that its own compile script takes."""

from pathlib import Path

from ngraft.speech.export import kaldi
from ngraft.speech.export.base import ExportInput
from ngraft.speech.lexicon.lexicon import Lexicon, write_lexicon
from ngraft.util.files import write_lines


def export(run: ExportInput, folder: Path) -> None:
    kaldi.export(run, folder, "[unk]")
    # The package appends these to its lexicon, and Kaldi refuses a line that stands twice.
    extra = Lexicon()
    given = run.given_lexicon.entries
    for word, variants in run.lexicon.entries.items():
        for phones in (phones for phones in variants if phones not in given.get(word, ())):
            extra.add(word, phones)
    write_lexicon(extra, folder / "db" / "extra.dic", "kaldi")
    write_lines(folder / "db" / "extra.txt", run.domain_text)
