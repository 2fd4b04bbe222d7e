"""Telling a real contact address from an example's."""

import re

CONTACT = re.compile(r"[^\s@]+@[^\s@]+\.\w+|https?://\S+\.\S+")
# RFC 2606 keeps these for examples. All who pasted one would share one limit at Wikimedia.
EXAMPLE_HOST = re.compile(
    r"(?i)(?:@|^https?://)(?:[\w-]+\.)*(?:example\.(?:com|org|net)|example|invalid|test)(?![\w.-])"
)


def is_contact(text: str | None) -> bool:
    """Whether the text holds an e-mail address or a URL, other than an example's."""
    return any(not EXAMPLE_HOST.search(found) for found in CONTACT.findall(text or ""))


def is_example(text: str | None) -> bool:
    return bool(CONTACT.search(text or "")) and not is_contact(text)
