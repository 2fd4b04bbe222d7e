"""HTTP requests, each with a total deadline, a size limit and a check of the address."""

import gzip
import os
import socket
import threading
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies_environment

import requests
from requests.adapters import HTTPAdapter
from requests.utils import get_environ_proxies, select_proxy
from urllib3.connection import HTTPConnection
from urllib3.exceptions import HTTPError

from ngraft import __version__
from ngraft.sources.http.addresses import is_public
from ngraft.sources.http.contact import is_example

AGENT = "ngraft"
CHUNK_BYTES = 1 << 16


class RequestFailed(Exception):
    """A request that failed, with the reason in a few words as its message.

    The message never holds the URL, which may hold a key.
    """

    def __init__(self, reason: str, transient: bool = False, wait: float = 0) -> None:
        super().__init__(reason)
        self.transient = transient
        self.wait = wait  # seconds that the host asks for


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    body: bytes

    @property
    def retry_after(self) -> float | None:
        value = self.headers.get("Retry-After", "").strip()
        if value.isascii() and value.isdigit():
            return float(value)
        with suppress(ValueError, OverflowError):
            if date := parsedate_tz(value):
                return max(mktime_tz(date) - time.time(), 0.0)
        return None


def user_agent(contact: str | None) -> str:
    contact = None if is_example(contact) else contact
    about = " ".join((contact or "language model corpus builder").split())
    return f"{AGENT}/{__version__} ({about.encode('ascii', 'backslashreplace').decode()})"


def resolve(host: str, allow_private: bool) -> list[str]:
    """The host's IP addresses. Any private one is an error, unless `allow_private`."""
    entries = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    addresses = list(dict.fromkeys(str(entry[4][0]) for entry in entries))
    if not allow_private and not all(map(is_public, addresses)):
        raise RequestFailed("private address")
    return addresses


class _GuardedAdapter(HTTPAdapter):
    """Connects only to addresses that it has checked, and can be cut off by another thread.

    A read timeout bounds only each silence, so it never fires on a server that drips.
    """

    def __init__(self, allow_private: bool) -> None:
        super().__init__()
        self.deadline = 0.0
        self._allow_private = allow_private
        self._duplicate: socket.socket | None = None

    def _connect(self, connection: HTTPConnection) -> socket.socket:
        self.cut()
        problem: OSError = TimeoutError()
        addresses = resolve(connection.host, self._allow_private)
        for tried, address in enumerate(addresses):
            left = self.deadline - time.monotonic()
            try:
                seconds = max(left / min(len(addresses) - tried, 2), 0.01)
                opened = socket.create_connection((address, connection.port), seconds)
            except OSError as error:
                problem = error
                continue
            opened.settimeout(max(left, 0.01))
            self._duplicate = opened.dup()  # TLS takes over the original
            if time.monotonic() >= self.deadline:
                self.cut()
            return opened
        raise problem

    def cut(self) -> None:
        twin = self._duplicate
        self._duplicate = None
        if twin:
            with twin, suppress(OSError):
                twin.shutdown(socket.SHUT_RDWR)

    def get_connection_with_tls_context(self, *args: Any, **kwargs: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*args, **kwargs)
        if pool.ConnectionCls.__name__ != "GuardedConnection":
            methods = {"_new_conn": lambda connection: self._connect(connection)}
            pool.ConnectionCls = type("GuardedConnection", (pool.ConnectionCls,), methods)
        return pool


class _KeptConnection:
    """A thread's connection, kept open while it asks the same site on the same terms."""

    terms: object = None
    adapter: _GuardedAdapter | None = None

    def to(self, url: str, allow_private: bool) -> _GuardedAdapter:
        terms = (urlsplit(url)[:2], allow_private)
        if terms != self.terms or not self.adapter:
            self.hang_up()
            self.terms = terms
            self.adapter = _GuardedAdapter(allow_private)
        return self.adapter

    def hang_up(self) -> None:
        if self.adapter:
            self.adapter.cut()
            self.adapter.close()
        self.adapter = None

    __del__ = hang_up


_thread = threading.local()


def _gunzipped(response: requests.Response) -> Iterator[bytes]:
    """Yield a gzip body unpacked. urllib3 would take one that is cut short for a whole one."""
    has_begun = False
    try:
        with gzip.GzipFile(fileobj=response.raw) as unpacked:
            while chunk := unpacked.read1(CHUNK_BYTES):
                has_begun = True
                yield chunk
    except EOFError:
        raise RequestFailed("cut short", transient=True) from None
    except (gzip.BadGzipFile, zlib.error) as error:
        is_junk_after_it = has_begun and "Not a gzipped" in str(error)
        if not is_junk_after_it:
            raise RequestFailed("damaged compression") from None


def _body(response: requests.Response, max_bytes: int, truncate: bool) -> bytes:
    length = response.headers.get("Content-Length", "")
    if not truncate and length.isdecimal() and float(length) > max_bytes:
        raise RequestFailed("too large")
    body = bytearray()
    is_gzip = response.headers.get("Content-Encoding", "").strip().lower() in ("gzip", "x-gzip")
    for chunk in _gunzipped(response) if is_gzip else response.iter_content(CHUNK_BYTES):
        body += chunk
        if len(body) > max_bytes:
            if truncate:
                break
            raise RequestFailed("too large")
    return bytes(body)


def _proxies_for(url: str) -> dict[str, str]:
    """Return the environment's proxies. Asking macOS for its own can crash a forked process."""
    proxies = getproxies_environment()
    return get_environ_proxies(url) if proxies.keys() - {"no"} else {}


def get(
    url: str,
    headers: Mapping[str, str],
    *,
    seconds: float,
    max_bytes: int,
    allow_private: bool,
    params: Mapping[str, Any] | None = None,
    truncate: bool = False,
) -> Reply:
    """Make one GET request within `seconds` and `max_bytes`, or raise RequestFailed.

    It follows no redirect and sends no stored credentials. Error bodies are cut short.
    """
    deadline = time.monotonic() + seconds
    connection = vars(_thread).setdefault("line", _KeptConnection())
    timer = None
    fully_read = False
    try:
        accept = {"Accept": "*/*", "Accept-Encoding": "gzip, deflate"}
        request = requests.Request("GET", url, {**accept, **headers}, params=params).prepare()
        proxies = _proxies_for(request.url or url)
        if proxied := bool(select_proxy(request.url or url, proxies)):
            with suppress(socket.gaierror):  # behind a proxy, only the proxy may know the name
                resolve(urlsplit(request.url or url).hostname or "", allow_private)
        adapter = connection.to(request.url or url, allow_private or proxied)
        adapter.deadline = deadline
        timer = threading.Timer(seconds, adapter.cut)
        timer.daemon = True
        timer.start()
        bundle = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")
        with adapter.send(
            request, True, max(seconds, 0.01), bundle or True, None, proxies
        ) as reply:
            if reply.status_code == 200:
                body = _body(reply, max_bytes, truncate)
            else:
                body = b"" if reply.is_redirect else _body(reply, 1 << 16, truncate=True)
            fully_read = reply.raw.closed
    except (requests.exceptions.InvalidURL, requests.exceptions.InvalidHeader, UnicodeError):
        raise RequestFailed("malformed URL") from None
    except requests.exceptions.ContentDecodingError:
        raise RequestFailed("damaged compression") from None
    except (OSError, HTTPError, ValueError) as error:
        if time.monotonic() < deadline:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                raise RequestFailed("untrusted certificate") from None
            raise RequestFailed("connection failed", transient=True) from None
    finally:
        if timer:
            timer.cancel()
        if not fully_read or time.monotonic() >= deadline:
            connection.hang_up()
    if time.monotonic() >= deadline:  # a cut connection can look like the end of the body
        raise RequestFailed("timed out", transient=True)
    return Reply(reply.status_code, reply.headers, body)
