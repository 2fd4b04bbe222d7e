"""Who may call the server."""

import ipaddress
import secrets
from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from ngraft.errors import NgraftError
from ngraft.tools.serve.errors import ApiError

KEY_VARIABLE = "NGRAFT_API_KEY"
HEALTH_PATH = "/health"
USUAL_PORTS = {"http": 80, "https": 443}


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _names_loopback(host_header: str) -> bool:
    try:
        return is_loopback(urlsplit(f"//{host_header}").hostname or "")
    except ValueError:
        return False


def origin_of(address: str) -> str:
    """Return a site's address as a browser sends it: no path, no capitals, no usual port."""
    try:
        parts = urlsplit(address.strip().lower())
        usual_port = f":{USUAL_PORTS.get(parts.scheme)}"
        host = parts.netloc.removesuffix(usual_port).encode("idna").decode()
    except ValueError:
        host = ""
    if not (host and parts.scheme) or "*" in host:
        raise NgraftError(
            f"--allow-origin {address}: this names no site. Give one like https://app.example."
        )
    return f"{parts.scheme}://{host}"


@dataclass(frozen=True)
class Guard:
    app: ASGIApp
    key: str | None
    origins: Collection[str]  # the sites whose pages may call

    def _refusal(self, headers: Headers, path: str) -> ApiError | None:
        origin = headers.get("Origin")
        is_foreign = origin or headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if is_foreign and origin not in self.origins:
            return ApiError(403, "Web pages may not call this server. --allow-origin lets one in.")
        if not self.key:
            # Another name is a site that has pointed its own at this machine.
            if _names_loopback(headers.get("Host", "")):
                return None
            return ApiError(
                403, f"Call this server as localhost, or give it a key in {KEY_VARIABLE}."
            )
        scheme, _, given = headers.get("Authorization", "").partition(" ")
        is_right = secrets.compare_digest(given.strip().encode("latin-1"), self.key.encode())
        if path == HEALTH_PATH or (scheme.lower() == "bearer" and is_right):
            return None
        return ApiError(401, "The API key is missing or wrong.", code="invalid_api_key")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(Headers(scope=scope), scope["path"])
        await (refusal.response() if refusal else self.app)(scope, receive, send)
