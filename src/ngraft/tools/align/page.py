"""The read-along page."""

from itertools import groupby
from pathlib import Path

from ngraft.speech.audio.embedding import audio_url
from ngraft.tools.align.result import Alignment
from ngraft.util.html.rendering import render


def render_page(alignment: Alignment) -> str:
    """The HTML of a page that follows the text as the audio plays."""
    # Each part is the text before it, its own text, and its start and end.
    parts = []
    at = 0
    text = alignment.text
    spans = alignment.words or alignment.sentences
    for (first, stop), group in groupby(spans, lambda span: span.characters):
        if spoken := [span for span in group if span.start is not None]:
            parts.append((text[at:first], text[first:stop], spoken[0].start, spoken[-1].end))
            at = stop
    return render(
        __package__,
        "read_along.html",
        name=Path(alignment.audio).name,
        parts=parts,
        rest=text[at:],
        alignment=alignment,
        audio=audio_url(alignment.clip),
    )
