"""A window of audio in PyTorch."""

from collections.abc import Sequence
from typing import Any

import torch

from ngraft.speech.backends.whisper.pytorch.beam_search import beam_search
from ngraft.speech.backends.whisper.pytorch.tree import Tree, audio_cache, chain_of
from ngraft.speech.backends.whisper.pytorch.warping import FRAME_SECONDS, token_starts
from ngraft.speech.backends.whisper.runtime import Beam, Forced
from ngraft.speech.backends.whisper.tokens import Tokens
from ngraft.util.arrays import Array

LOWEST_SHARE = 1e-12


class TorchWindow:
    def __init__(
        self,
        network: Any,
        tokens: Tokens,
        encoded: Array,
        suppressed: list[int],
        alignment_heads: list[tuple[int, int]],
    ) -> None:
        self._network = network
        self._tokens = tokens
        self._suppressed = suppressed
        self._alignment_heads = alignment_heads
        self._audio = audio_cache(
            network, torch.from_numpy(encoded).to(network.device, network.dtype)
        )

    def language(self) -> dict[str, float]:
        tokens = self._tokens
        tree = Tree(self._network, self._audio)
        logits = tree.logits(tree.read(chain_of([tokens.start])))[0, list(tokens.languages)]
        chances = logits.softmax(-1).tolist()
        return dict(zip(map(tokens.language_of, tokens.languages), chances, strict=True))

    def search(self, prompt: Sequence[int], size: int, most_tokens: int) -> list[Beam]:
        tree = Tree(self._network, self._audio)
        return beam_search(tree, self._tokens, self._suppressed, prompt, size, most_tokens)

    def force(self, opening: Sequence[int], text: Sequence[int], seconds: float = 0) -> Forced:
        tree = Tree(self._network, self._audio, self._alignment_heads if seconds else [])
        states = tree.read(chain_of([*opening, self._tokens.no_stamps, *text]))
        logits = tree.logits(states[len(opening) : -1])[:, : self._tokens.end]
        logps = logits.log_softmax(-1)[range(len(text)), list(text)].tolist()
        if not seconds:
            return Forced(logps, [])
        frames = max(round(seconds / FRAME_SECONDS), 1)
        attention = torch.stack(tree.attention, 1)[len(opening) :, :, :frames].float()
        attention /= attention.sum(-1, keepdim=True) + LOWEST_SHARE
        return Forced(logps, token_starts(attention.cpu().numpy()).tolist())
