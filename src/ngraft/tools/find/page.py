"""A page that plays each hit in its context."""

from collections.abc import Sequence
from dataclasses import replace

from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.embedding import audio_url
from ngraft.speech.audio.sets import Utterance
from ngraft.tools.find.finder import Hit
from ngraft.util.html.rendering import render

CONTEXT_SECONDS = 2.0
MAX_HITS = 1000


def _entry(clip: Clip, hit: Hit) -> dict[str, object]:
    start = max(hit.start - CONTEXT_SECONDS, 0)
    around = replace(clip, start=start, end=hit.end + CONTEXT_SECONDS)
    return {"hit": hit, "offset": start, "audio": audio_url(around)}


def render_hits(hits: Sequence[tuple[Utterance, Hit]], queries: Sequence[str]) -> str:
    best = sorted(hits, key=lambda pair: -pair[1].score)[:MAX_HITS]
    return render(
        __package__,
        "hits.html",
        entries=[_entry(utterance.clip, hit) for utterance, hit in best],
        total=len(hits),
        queries=queries,
        context=CONTEXT_SECONDS,
    )
