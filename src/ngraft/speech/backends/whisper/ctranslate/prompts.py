"""Giving faster-whisper its own drafts as the earlier text, and not what fusion made of them.

Another prompt changes what the next window hears, and fusion must have no say in that.
The tokens themselves remember the draft, so calls from several threads share no state.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any


class RevisedToken(int):
    """A token that fusion wrote. The first of a segment holds all of that segment's draft."""

    draft: Sequence[int] = ()


def _segments(tokens: Sequence[int], first_special: int) -> list[list[int]]:
    """Split tokens into runs of text, with each time stamp as a run of its own between two."""
    runs: list[list[int]] = [[]]
    for token in tokens:
        if token < first_special:
            runs[-1].append(token)
        else:
            runs += [[token], []]
    return runs


def remembering(revised: Sequence[int], draft: Sequence[int], first_special: int) -> list[int]:
    """Return the revised tokens, from which `restored` can make the draft again."""
    tokens: list[int] = []
    for new, old in zip(*(_segments(t, first_special) for t in (revised, draft)), strict=True):
        if new == old or not new:
            tokens += new
            continue
        marked = list(map(RevisedToken, new))
        marked[0].draft = old
        tokens += marked
    return tokens


def restored(tokens: Iterable[int]) -> list[int]:
    drafts = (token.draft if isinstance(token, RevisedToken) else [token] for token in tokens)
    return [token for draft in drafts for token in draft]


def prompting_with_drafts(get_prompt: Callable[..., list[int]]) -> Callable[..., list[int]]:
    """Wrap `WhisperModel.get_prompt`."""

    def wrapped(
        tokenizer: Any, previous_tokens: list[int], *more: Any, **options: Any
    ) -> list[int]:
        return get_prompt(tokenizer, restored(previous_tokens), *more, **options)

    return wrapped
