"""Which URLs and addresses a crawl may visit."""

import ipaddress
from collections.abc import Iterable
from urllib.parse import urlsplit

from requests import PreparedRequest

DEFAULT_PORTS = {"http": 80, "https": 443}
MAX_NORMALISATIONS = 4
# IPv6 prefixes that carry an IPv4 address in their last 32 bits.
CARRIERS = [ipaddress.ip_network(net) for net in ("::ffff:0:0/96", "64:ff9b::/96", "::/96")]


def is_public(address: str) -> bool:
    ip = ipaddress.ip_address(address.partition("%")[0])
    if isinstance(ip, ipaddress.IPv6Address):
        if any(ip in network for network in CARRIERS):
            ip = ipaddress.IPv4Address(int(ip) & 0xFFFFFFFF)
        elif ip.sixtofour:
            ip = ip.sixtofour
        elif ip.is_site_local:
            return False
    return ip.is_global and not ip.is_multicast


def as_requested(url: str) -> str:
    """Return the URL as the HTTP client would send it. Raises ValueError if it is malformed.

    Guards must judge this form. Parsers disagree on a backslash before `@`, and the client
    resolves `..` and undoes escapes, which can uncover more `..`.
    """
    request = PreparedRequest()
    for _ in range(MAX_NORMALISATIONS):
        request.prepare_url(url, None)
        if request.url == url:
            return url
        url = request.url or ""
    raise ValueError("the URL has no stable form")


def site_of(url: str) -> str | None:
    """Return the URL's host, with its port if unusual, or None if it is no web URL."""
    try:
        parts = urlsplit(as_requested(url))
        host = parts.hostname
        port = parts.port
    except ValueError:
        return None
    if parts.scheme not in DEFAULT_PORTS or not host:
        return None
    host = f"[{host}]" if ":" in host else host.rstrip(".")
    return host if port in (None, DEFAULT_PORTS[parts.scheme]) else f"{host}:{port}"


def _ascii(host: str) -> str:
    try:
        return host.lower().encode("idna").decode()
    except UnicodeError:
        return host.lower()


def is_listed(site: str, hosts: Iterable[str]) -> bool:
    """Whether the site is one of `hosts`, or a subdomain of one."""
    names = {_ascii(site), _ascii(site.rsplit(":", 1)[0])}
    entries = (_ascii(site_of(host) or host.removeprefix("*").strip(". /")) for host in hosts)
    return any(name == entry or name.endswith(f".{entry}") for entry in entries for name in names)


def host_refusal(site: str, allowed: Iterable[str], blocked: Iterable[str]) -> str | None:
    """The reason why the site may not be visited, or None if it may."""
    if is_listed(site, blocked):
        return "host blocked"
    return "host not allowed" if allowed and not is_listed(site, allowed) else None
