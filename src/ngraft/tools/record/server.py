"""The web server of `ngraft record`. Every path starts with the secret."""

import logging
import re
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from typing import Any

import msgspec
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from ngraft.errors import NgraftError
from ngraft.tools.record.takes import MAX_SECONDS, BadTake, Speaker, Takes
from ngraft.util.html.rendering import render

log = logging.getLogger(__name__)
MAX_TAKE_BYTES = 20 << 20
MAX_FORM_BYTES = 1 << 14
WATCH_SECONDS = 1
KEY = re.compile("[0-9a-f]{16}")
HEADERS = {"Cache-Control": "no-store", "X-Frame-Options": "DENY"}


async def _body(request: Request, most: int) -> bytes:
    """The request's body. One of more than `most` bytes is refused."""
    declared = request.headers.get("Content-Length", "0")
    body = bytearray()
    too_large = HTTPException(413, "The upload is too large.")
    if not declared.isdecimal() or int(declared) > most:
        raise too_large
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise too_large
    return bytes(body)


def application(takes: Takes, secret: str, language: str) -> Starlette:
    """The app that serves the recording page and stores the takes."""

    def keys(request: Request) -> list[str]:
        """Check the secret in the request's path, and return the keys that follow it."""
        given, *others = request.path_params.values()
        if not secrets.compare_digest(given.encode(errors="replace"), secret.encode()):
            raise HTTPException(403)
        if not all(map(KEY.fullmatch, others)):
            raise HTTPException(404)
        return others

    async def page(request: Request) -> Response:
        keys(request)
        setup = {
            "id": takes.ledger.id,
            "sentences": [*takes.offered.items()],
            "most": MAX_SECONDS - 1,
        }
        return HTMLResponse(
            render(__package__, "record.html", setup=setup, language=language), headers=HEADERS
        )

    async def speaker(request: Request) -> Response:
        [who] = keys(request)
        if request.method == "PUT":
            details = msgspec.json.decode(await _body(request, MAX_FORM_BYTES), type=Speaker)
            await run_in_threadpool(takes.describe, who, details)
        known = asdict(takes.ledger.speakers.get(who, Speaker()))
        lists = {"recorded": takes.recorded_by(who), "earlier": takes.restorable_by(who)}
        return JSONResponse(known | lists, headers=HEADERS)

    done = set[tuple[str, str, str]]()
    one_at_a_time = threading.Lock()

    def change(method: str, who: str, sentence: str, body: bytes, stamp: str) -> None:
        """Make a change once. The page sends it again, with its stamp, if the reply is lost."""
        with one_at_a_time:
            if stamp and (who, sentence, stamp) in done:
                return
            if method == "PUT":
                takes.add(who, sentence, body)
            else:
                (takes.restore if method == "POST" else takes.discard)(who, sentence)
            done.add((who, sentence, stamp))
        log.info(f"Takes: {len(takes):,}")

    async def take(request: Request) -> Response:
        who, sentence = keys(request)
        if request.method in ("PUT", "POST", "DELETE"):
            body = await _body(request, MAX_TAKE_BYTES)
            await run_in_threadpool(change, request.method, who, sentence, body, request.url.query)
            return Response(status_code=204)
        if not (path := takes.path(who, sentence)).exists():
            raise HTTPException(404)
        return FileResponse(path, headers=HEADERS)

    def refuse(_: Request, error: Exception) -> Response:
        return Response(str(error), 422, media_type="text/plain")

    def fail(_: Request, error: Exception) -> Response:
        log.warning(str(error))
        return Response("The server cannot store it.", 507, media_type="text/plain")

    def forbid(*_: object) -> Response:
        return HTMLResponse(render(__package__, "refused.html"), 403, HEADERS)

    routes = [
        Route("/{secret}/", page),
        Route("/{secret}/{speaker}", speaker, methods=["GET", "PUT"]),
        Route("/{secret}/{speaker}/{sentence}", take, methods=["GET", "PUT", "POST", "DELETE"]),
    ]
    handlers: dict[Any, Any] = {
        403: forbid,
        BadTake: refuse,
        msgspec.DecodeError: refuse,
        UnicodeError: refuse,
        NgraftError: fail,
    }
    return Starlette(routes=routes, exception_handlers=handlers)


@contextmanager
def watching(takes: Takes) -> Iterator[None]:
    """Keep the folder's lists true while its owner deletes files."""
    stopped = threading.Event()

    def watch() -> None:
        while not stopped.wait(WATCH_SECONDS):
            with suppress(NgraftError):  # a take reports a full disk
                takes.refresh()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        stopped.set()
        takes.refresh()
