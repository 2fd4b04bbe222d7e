"""The web server of `ngraft record`. Every path starts with the secret."""

import logging
import re
import secrets
import socket
from dataclasses import asdict
from pathlib import Path

import msgspec
import uvicorn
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
            raise HTTPException(403, "This link is wrong or old. Ask for the current one.")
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
        return JSONResponse({**known, "recorded": takes.recorded_by(who)}, headers=HEADERS)

    async def take(request: Request) -> Response:
        who, sentence = keys(request)
        if request.method == "PUT":
            await run_in_threadpool(takes.add, who, sentence, await _body(request, MAX_TAKE_BYTES))
            log.info(f"Takes: {len(takes):,}")
            return Response(status_code=204)
        if not (path := takes.path(who, sentence)).exists():
            raise HTTPException(404)
        return FileResponse(path, headers=HEADERS)

    def refuse(_: Request, error: Exception) -> Response:
        return Response(str(error), 422, media_type="text/plain")

    def fail(_: Request, error: Exception) -> Response:
        log.warning(str(error))
        return Response("The server cannot store it.", 507, media_type="text/plain")

    routes = [
        Route("/{secret}/", page),
        Route("/{secret}/{speaker}", speaker, methods=["GET", "PUT"]),
        Route("/{secret}/{speaker}/{sentence}", take, methods=["GET", "PUT"]),
    ]
    handlers = {
        BadTake: refuse,
        msgspec.DecodeError: refuse,
        UnicodeError: refuse,
        NgraftError: fail,
    }
    return Starlette(routes=routes, exception_handlers=handlers)


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise NgraftError(
            f"Cannot listen on {host}, port {port} ({error.strerror}). Choose another --port or "
            "--host."
        ) from error


def configured(app: Starlette, certificate: Path | None, key: Path | None) -> uvicorn.Server:
    """A server for the app, with TLS if there is a certificate."""
    # An access log would hold the secret.
    config = uvicorn.Config(
        app, log_level="warning", access_log=False, lifespan="off", timeout_graceful_shutdown=3,
        ssl_certfile=certificate, ssl_keyfile=key,
    )  # fmt: skip
    try:
        config.load()
    except OSError as error:
        raise NgraftError(
            f"{certificate}: not a certificate with its key ({error}). Give PEM files."
        ) from error
    return uvicorn.Server(config)
