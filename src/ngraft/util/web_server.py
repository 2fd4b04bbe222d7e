"""What the commands that serve HTTP share."""

import socket
from pathlib import Path
from typing import Any

import uvicorn

from ngraft.errors import NgraftError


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


def address_of(host: str, listener: socket.socket, is_secure: bool) -> str:
    """Return the start of a link to the server."""
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    shown = f"[{host}]" if ":" in host else host
    return f"{'https' if is_secure else 'http'}://{shown}:{listener.getsockname()[1]}"


def configured(
    app: Any, certificate: Path | None, key: Path | None, shutdown_seconds: int | None
) -> uvicorn.Server:
    """Return a server for the app, with TLS if there is a certificate."""
    if key and not certificate:
        raise NgraftError("--key goes with --certificate. Give that too.")
    config = uvicorn.Config(
        app,
        log_level="warning",
        access_log=False,  # it would hold the secret in a link
        lifespan="off",
        ws="none",
        timeout_graceful_shutdown=shutdown_seconds,
        ssl_certfile=certificate,
        ssl_keyfile=key,
    )
    try:
        config.load()
    except OSError as error:
        raise NgraftError(
            f"{certificate}: not a certificate with its key ({error}). Give PEM files."
        ) from error
    return uvicorn.Server(config)
