"""The page of what changed between two folders of `transcribe -o`."""

import logging
from collections import Counter
from functools import partial
from pathlib import Path
from urllib.parse import quote

from ngraft.errors import NgraftError
from ngraft.speech.audio.clips import Clip
from ngraft.speech.decoding.evaluation import UtteranceResult
from ngraft.speech.glossary.runs import word_spans
from ngraft.speech.metrics.changes import Comparison, compare_transcripts
from ngraft.speech.output.reading import StoredTranscript, read_output_folder
from ngraft.text.everyday import EverydayWords
from ngraft.util.files import write_text
from ngraft.util.html.rendering import render
from ngraft.util.notes import examples

log = logging.getLogger(__name__)


def _result(name: str, stored: StoredTranscript) -> UtteranceResult:
    transcript = stored.receipt.heard.transcript
    return UtteranceResult(id=name, set="", words=list(transcript), text=transcript.text)


def _playable(stored: StoredTranscript) -> Clip | None:
    source = stored.receipt.source
    return Clip(source) if Path(source).is_file() else None


def _written_words(language: str, text: str) -> list[str]:
    """Names keep their capitals. Those of everyday words mostly follow from the punctuation."""
    everyday = EverydayWords(language)
    words = (text[first:last] for first, last in word_spans(text, language))
    return [w.lower() if w.istitle() and w != "I" and everyday.has_each([w]) else w for w in words]


def compare_folders(before: Path, after: Path, page: Path) -> Comparison:
    """Write the page, and beside it a folder of excerpts. Recordings are matched by their audio."""
    earlier, later = read_output_folder(before), read_output_folder(after)
    by_audio = {each.receipt.audio or each.receipt.source: each for each in earlier}
    pairs = [
        (old, new)
        for new in later
        if (old := by_audio.get(new.receipt.audio or new.receipt.source))
    ]
    if not pairs:
        raise NgraftError(
            f"{before} and {after} have no recording in common. Give both the same audio."
        )
    paired = {id(each) for pair in pairs for each in pair}
    if alone := Counter(each.name for each in earlier + later if id(each) not in paired):
        log.warning(f"Left out, since only one folder has them: {examples(alone)}.")
    clips = {new.name: clip for old, new in pairs if (clip := _playable(new) or _playable(old))}
    if gone := Counter(new.receipt.source for _, new in pairs if new.name not in clips):
        log.warning(f"These recordings have moved, and cannot be played: {examples(gone)}.")
    [(language, _)] = Counter(new.receipt.heard.language for _, new in pairs).most_common(1)
    was, now = ([_result(pair[1].name, pair[side]) for pair in pairs] for side in (0, 1))
    folder = page.with_name(f"{page.stem}-audio")
    comparison = compare_transcripts(was, now, clips, partial(_written_words, language), folder)
    values = {"comparison": comparison, "audio_folder": quote(folder.name)}
    write_text(
        page, render("ngraft.report.html", "compare.html", before=before, after=after, **values)
    )
    return comparison
