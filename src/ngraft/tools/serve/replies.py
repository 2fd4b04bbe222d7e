"""A transcript in the forms of OpenAI's replies."""

import json
import math
import zlib
from collections.abc import Sequence

import regex
from babel import Locale
from starlette.responses import JSONResponse, PlainTextResponse, Response

from ngraft.speech.decoding.transcript import Segment
from ngraft.speech.output.formats import Transcribed, formatted, mean_logp
from ngraft.tools.serve.order import Order

MEDIA_TYPES = {"srt": "text/plain", "vtt": "text/vtt"}
MARKS = regex.compile(r'^["“„«(¿¡]+|[,.?!:;"”»)，。？！]+$')


def _segment(number: int, segment: Segment) -> dict[str, object]:
    """Return a sentence with all fields that clients require. Three have no meaning here."""
    data = segment.text.encode()
    return {
        "id": number,
        "start": round(segment.start, 3),
        "end": round(segment.end, 3),
        "text": f" {segment.text}",
        "avg_logprob": mean_logp(segment),
        "compression_ratio": round(len(data) / len(zlib.compress(data)), 3),
        "temperature": 0.0,
        "seek": 0,
        "tokens": [],
        "no_speech_prob": 0.0,
    }


def _verbose(heard: Transcribed, granularities: Sequence[str]) -> dict[str, object]:
    transcript = heard.transcript
    reply: dict[str, object] = {
        "task": "transcribe",
        "language": Locale("en").languages.get(heard.language, heard.language).lower(),
        "duration": round(heard.seconds, 3),
        "segments": [_segment(*each) for each in enumerate(transcript.segments)],
    }
    if "word" in granularities:
        reply["words"] = [
            {
                "word": MARKS.sub("", w.text) or w.text,
                "start": round(w.start, 3),
                "end": round(w.end, 3),
            }
            for w in transcript
        ]
    return reply


def reply_to(order: Order, heard: Transcribed, warnings: Sequence[str]) -> Response:
    if order.format in MEDIA_TYPES:
        return Response(formatted(heard, order.format), media_type=MEDIA_TYPES[order.format])
    text = heard.transcript.text
    if order.format == "text":
        return PlainTextResponse(f"{text}\n")
    details = _verbose(heard, order.granularities) if order.format == "verbose_json" else {}
    usage = {"type": "duration", "seconds": math.ceil(heard.seconds)}
    extra = {"warnings": warnings} if warnings else {}
    return JSONResponse({"text": text, **details, "usage": usage, **extra})


def event(content: object) -> bytes:
    return f"data: {json.dumps(content)}\n\n".encode()
