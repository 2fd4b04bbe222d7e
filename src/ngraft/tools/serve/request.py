"""Reading a request's form: what is to be transcribed, and how."""

import asyncio
import re
from collections.abc import AsyncGenerator
from dataclasses import dataclass
from shutil import copyfileobj
from typing import IO

from python_multipart.exceptions import FormParserError
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from ngraft.errors import NgraftError
from ngraft.text.everyday import COMMON_WORD, EverydayWords
from ngraft.text.formats.hotwords import split_weights
from ngraft.text.glossary import entries_in_field
from ngraft.text.languages import LanguageChoice
from ngraft.text.term_lists.entry import Entry, merged, weight_of
from ngraft.tools.serve.errors import ApiError

FORMATS = ("json", "text", "srt", "vtt", "verbose_json")
GRANULARITIES = ("segment", "word")
BOOLEANS = {"true": True, "1": True, "false": False, "0": False, "": False}
MAX_KEYWORDS = 1000
MAX_HOTWORD_WORDS = 4
MAX_FIELD_BYTES = 64 << 10
SPARE_FIELDS = 50
IDLE_SECONDS = 30
UPLOAD_SECONDS = 600
LIST_SIGN = re.compile(r"[,;\n\t，、:=>→|\\\[{\"]")


@dataclass(frozen=True)
class TranscriptionRequest:
    model: str
    language: LanguageChoice | None
    prompt: str
    keywords: list[Entry]
    format: str
    granularities: list[str]
    stream: bool


async def _chunks(request: Request, most_bytes: int) -> AsyncGenerator[bytes, None]:
    too_large = ApiError(413, f"The upload is over the limit of {most_bytes >> 20} MB.", "file")
    if int(request.headers.get("Content-Length", 0)) > most_bytes:
        raise too_large
    size = 0
    stream = request.stream()
    while (chunk := await asyncio.wait_for(anext(stream, None), IDLE_SECONDS)) is not None:
        size += len(chunk)
        if size > most_bytes:
            raise too_large
        yield chunk


def _values(form: FormData, name: str) -> list[str]:
    given = [*form.getlist(name), *form.getlist(f"{name}[]")]
    return [value.strip() for value in given if isinstance(value, str) and value.strip()]


def _value(form: FormData, name: str) -> str:
    return "".join(_values(form, name)[-1:])


def _choice(value: str, choices: tuple[str, ...], name: str) -> str:
    if value.lower() not in choices:
        raise ApiError(400, f"{name} must be one of {', '.join(filter(None, choices))}.", name)
    return value.lower()


def _language(form: FormData) -> LanguageChoice | None:
    named = _values(form, "language") or _values(form, "languages")
    try:
        return LanguageChoice.of(*named) if named else None
    except NgraftError as error:
        raise ApiError(400, str(error), "language") from None


def _is_own_term(word: str) -> bool:
    return any(map(str.isalpha, word)) and EverydayWords("en").zipf(word) < COMMON_WORD


def _keywords(form: FormData) -> list[Entry]:
    """Return `keywords`, which are a term each, and `hotwords`, which are lists.

    Hotwords with only spaces between them may be one term or several, so a few count as both.
    """
    keywords = _values(form, "keywords")
    lists = _values(form, "hotwords") + (keywords if len(keywords) == 1 else [])
    words = lists[0].split() if len(lists) == 1 and not keywords else []
    try:
        if words[1:] and not LIST_SIGN.search(lists[0]):
            whole = lists if len(words) <= MAX_HOTWORD_WORDS else []
            entries = list(map(Entry, [*whole, *filter(_is_own_term, words)]))
        else:
            entries = [entry for each in lists for entry in entries_in_field(each, "hotwords")]
        for term, weight in split_weights(keywords if keywords[1:] else [], bare=False):
            entries.append(Entry(term, (), weight_of(weight, term, "keywords")))
        if len(entries) > MAX_KEYWORDS:
            raise NgraftError(
                f"There are over {MAX_KEYWORDS:,} keywords. Give the rest with --terms."
            )
        usable = (each for each in entries if each.weight and any(map(str.isalnum, each.term)))
        return merged(usable, "keywords")
    except NgraftError as error:
        raise ApiError(400, str(error), "keywords") from None


def _request(form: FormData, audio: IO[bytes]) -> TranscriptionRequest:
    upload = form.get("file")
    if not isinstance(upload, UploadFile):
        raise ApiError(400, "The form has no file. Send the audio as the field `file`.", "file")
    name = "timestamp_granularities"
    reply_format = _choice(_value(form, "response_format") or "json", FORMATS, "response_format")
    wants_stream = BOOLEANS[_choice(_value(form, "stream"), tuple(BOOLEANS), "stream")]
    request = TranscriptionRequest(
        _value(form, "model"),
        _language(form),
        _value(form, "prompt"),
        _keywords(form),
        reply_format,
        [_choice(each, GRANULARITIES, name) for each in _values(form, name)],
        wants_stream and reply_format in ("json", "text"),  # whisper-1 ignores it too
    )
    copyfileobj(upload.file, audio)
    audio.flush()
    return request


async def read_request(request: Request, audio: IO[bytes], most_bytes: int) -> TranscriptionRequest:
    """Read the form, and write its file to `audio`."""
    if not request.headers.get("Content-Type", "").lower().startswith("multipart/form-data"):
        raise ApiError(400, "Send the audio as multipart/form-data, in the field `file`.")
    parser = MultiPartParser(
        request.headers,
        _chunks(request, most_bytes),
        max_files=1,
        max_fields=MAX_KEYWORDS + SPARE_FIELDS,
        max_part_size=MAX_FIELD_BYTES,
    )
    try:
        form = await asyncio.wait_for(parser.parse(), UPLOAD_SECONDS)
    except TimeoutError:
        raise ApiError(408, "The upload has stalled. Send it again.") from None
    except (MultiPartException, FormParserError) as error:
        raise ApiError(400, f"The form cannot be read: {error}") from None
    try:
        return await asyncio.to_thread(_request, form, audio)
    finally:
        await form.close()
