"""The read-along page."""

from itertools import groupby
from pathlib import Path

from ngraft.speech.audio.embedding import audio_url
from ngraft.tools.align.result import Alignment
from ngraft.util.html.rendering import render


def render_page(alignment: Alignment) -> str:
    """Each part is the text before it, its own text, and its times if it is spoken."""
    parts = []
    at = 0
    text = alignment.text
    for (first, stop), group in groupby(
        alignment.words or alignment.sentences, lambda s: s.characters
    ):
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
