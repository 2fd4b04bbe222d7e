"""A transcript in the forms of OpenAI's replies."""

import json
import math
import zlib
from collections.abc import Sequence
from typing import Any

import regex
from babel import Locale
from starlette.responses import JSONResponse, PlainTextResponse, Response

from ngraft.speech.output.formats import Transcribed, formatted, segment_records
from ngraft.tools.serve.request import TranscriptionRequest

MEDIA_TYPES = {"srt": "text/plain", "vtt": "text/vtt"}
WARNINGS_HEADER = "X-Ngraft-Warnings"
MAX_HEADER_BYTES = 3000
MARKS = regex.compile(r'^["“„«(¿¡]+|[,.?!:;"”»)，。？！]+$')


def _segment(record: dict[str, Any]) -> dict[str, object]:
    """Return a sentence with all fields that clients require. Three have no meaning here."""
    data = record["text"].strip().encode()
    return {
        **{name: value for name, value in record.items() if name != "words"},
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
        "segments": list(map(_segment, segment_records(transcript))),
    }
    if "word" in granularities:
        reply["words"] = [
            {
                "word": MARKS.sub("", w.text) or w.text,
                "start": round(w.start, 3),
                "end": round(w.end, 3),
                "probability": round(w.confidence, 4),
            }
            for w in transcript
        ]
    return reply


def _warning_header(warnings: Sequence[str]) -> dict[str, str]:
    """Return the warnings as a JSON list in ASCII, as far as proxies let a header be long."""
    shown = list(warnings)
    while len(json.dumps(shown)) > MAX_HEADER_BYTES:
        shown = shown[:-1] or [shown[0][: len(shown[0]) // 2]]
    return {WARNINGS_HEADER: json.dumps(shown)} if shown else {}


def reply_to(
    request: TranscriptionRequest, heard: Transcribed, warnings: Sequence[str]
) -> Response:
    headers = _warning_header(warnings)
    form = request.format
    if form in MEDIA_TYPES:
        return Response(formatted(heard, form), headers=headers, media_type=MEDIA_TYPES[form])
    text = heard.transcript.text
    if form == "text":
        return PlainTextResponse(f"{text}\n", headers=headers)
    details = _verbose(heard, request.granularities) if form == "verbose_json" else {}
    usage = {"type": "duration", "seconds": math.ceil(heard.seconds)}
    extra = {"warnings": warnings} if warnings else {}
    return JSONResponse({"text": text, **details, "usage": usage, **extra}, headers=headers)


def event(content: object) -> bytes:
    return f"data: {json.dumps(content)}\n\n".encode()
