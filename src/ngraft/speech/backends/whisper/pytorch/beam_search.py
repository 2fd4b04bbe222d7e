"""Whisper's own beam search, with its rules for time stamps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import torch

from ngraft.speech.backends.whisper.loops import ENDLESS_RUN, endless_loop
from ngraft.speech.backends.whisper.pytorch.tree import TokenNode, Tree, chain_of
from ngraft.speech.backends.whisper.runtime import Beam
from ngraft.speech.backends.whisper.tokens import Tokens

LATEST_FIRST_STAMP = 50  # a second


@dataclass(frozen=True)
class _Path:
    node: TokenNode
    tokens: tuple[int, ...]
    logp: float

    @property
    def mean_logp(self) -> float:
        return self.logp / max(len(self.tokens), 1)


def _keep_stamps_in_order(logits: Any, written: Sequence[int], tokens: Tokens) -> None:
    """Rule out tokens so that time stamps start the text, rise, and stand in pairs within it."""
    first = tokens.first_stamp
    if not written:
        logits[:first] = -torch.inf
        logits[first + LATEST_FIRST_STAMP + 1 :] = -torch.inf
        return
    latest = max(written)
    if written[-1] < first:
        logits[first : latest + 1] = -torch.inf
    elif len(written) == 1 or written[-2] >= first:
        logits[first:] = -torch.inf
    else:
        logits[: tokens.end] = -torch.inf
        logits[first:latest] = -torch.inf
    if logits[first:].logsumexp(0) > logits[:first].max():
        logits[:first] = -torch.inf


def beam_search(
    tree: Tree, tokens: Tokens, suppressed: list[int], prompt: Sequence[int], size: int, most: int
) -> list[Beam]:
    """Return the best hypotheses by mean per token. By sums, a text would lose to its start."""
    opening = chain_of(prompt)
    logits = tree.logits(tree.read(opening)[[prompt.index(tokens.start), -1]])
    no_speech = float(logits[0].softmax(-1)[tokens.no_speech])
    logits = logits[1:]
    logits[0, [*tokens.encode(" "), tokens.end]] = -torch.inf
    running = [_Path(opening[-1], (), 0.0)]
    finished: list[_Path] = []
    while True:
        logits[:, suppressed] = -torch.inf
        if prompt[-1] == tokens.no_stamps:
            logits[:, tokens.first_stamp :] = -torch.inf
        else:
            for row, path in zip(logits, running, strict=True):
                _keep_stamps_in_order(row, path.tokens, tokens)
        totals = logits.log_softmax(-1) + logits.new_tensor([[path.logp] for path in running])
        best = totals.flatten().topk(2 * size)
        longer = []
        for rank, (logp, place) in enumerate(zip(*map(torch.Tensor.tolist, best), strict=True)):
            row, token = divmod(place, logits.shape[1])
            path = running[row]
            if token != tokens.end:
                longer.append(_Path(TokenNode(token, path.node), (*path.tokens, token), logp))
            elif rank < size:
                finished.append(_Path(path.node, path.tokens, logp))
        running = longer[:size]
        written = [token for token in running[0].tokens if token < tokens.end]
        loops = len(written) > ENDLESS_RUN and endless_loop(written) is not None
        if len(running[0].tokens) >= most or loops:
            finished += running
            break
        if len(finished) >= size and running[0].mean_logp <= max(p.mean_logp for p in finished):
            break
        logits = tree.logits(tree.read([path.node for path in running]))
    finished.sort(key=lambda path: -path.mean_logp)
    return [Beam(list(path.tokens), path.mean_logp, no_speech) for path in finished[:size]]
