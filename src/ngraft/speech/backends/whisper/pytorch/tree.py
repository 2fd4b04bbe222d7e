"""Whisper's decoder over a tree of tokens.

All hypotheses share the audio's keys and values, and those of their common tokens. A mask gives
each its own ancestors, so nothing is copied or reordered when the beam changes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import torch
from torch.nn.functional import scaled_dot_product_attention

FIRST_ROOM = 256
FEW_ROWS = 16


@dataclass(eq=False)
class TokenNode:
    token: int
    parent: "TokenNode | None"
    slots: list[int] = field(default_factory=list)  # of its ancestors and itself, once it is read


def chain_of(tokens: Sequence[int]) -> list[TokenNode]:
    nodes: list[TokenNode] = []
    for token in tokens:
        nodes.append(TokenNode(token, nodes[-1] if nodes else None))
    return nodes


def _apply(layer: Any, rows: Any) -> Any:
    """Apply a linear layer. For a few rows on a CPU, swapped factors are a third quicker."""
    if len(rows) > FEW_ROWS:
        return torch.nn.functional.linear(rows, layer.weight, getattr(layer, "bias", None))
    product = (layer.weight @ rows.T).T.contiguous()
    return product if getattr(layer, "bias", None) is None else product + layer.bias


def _by_head(rows: Any, heads: int) -> Any:
    return rows.view(len(rows), heads, -1).transpose(0, 1)


def audio_cache(network: Any, encoded: Any) -> list[list[Any]]:
    """Return the keys and values that each layer takes from the encoder's output."""
    heads = network.config.decoder_attention_heads
    return [
        [_by_head(project(encoded), heads).contiguous() for project in (each.k_proj, each.v_proj)]
        for each in (layer.encoder_attn for layer in network.model.decoder.layers)
    ]


class Tree:
    def __init__(
        self, network: Any, audio: list[list[Any]], watched: Sequence[tuple[int, int]] = ()
    ) -> None:
        """Start a tree. `watched` are the layers and heads whose attention it keeps."""
        self._decoder = network.model.decoder
        self._audio = audio
        self._watched = watched
        self._heads, _, width = audio[0][0].shape
        self._past = audio[0][0].new_zeros((len(audio), 2, self._heads, FIRST_ROOM, width))
        self._used = 0
        self.attention: list[Any] = []  # of the last reading: per head, by node and frame

    def _mask(self, nodes: Sequence[TokenNode]) -> Any:
        """Give the nodes their slots, and return which slots each may see."""
        first = self._used
        self._used += len(nodes)
        while self._used > self._past.shape[3]:
            self._past = torch.cat([self._past, torch.zeros_like(self._past)], 3)
        sees = np.zeros((len(nodes), self._used), bool)
        for row, node in enumerate(nodes):
            node.slots = [*(node.parent.slots if node.parent else []), first + row]
            sees[row, node.slots] = True
        return torch.from_numpy(sees).to(self._past.device)

    def _attend_to_text(self, number: int, rows: Any, mask: Any) -> Any:
        own = self._decoder.layers[number].self_attn
        keys, values = self._past[number, :, :, : self._used]
        keys[:, -len(rows) :] = _by_head(_apply(own.k_proj, rows), self._heads)
        values[:, -len(rows) :] = _by_head(_apply(own.v_proj, rows), self._heads)
        query = _by_head(_apply(own.q_proj, rows), self._heads)
        mixed = scaled_dot_product_attention(query[None], keys[None], values[None], mask)[0]
        return _apply(own.out_proj, mixed.transpose(0, 1).flatten(1))

    def _attend_to_audio(self, number: int, rows: Any) -> Any:
        cross = self._decoder.layers[number].encoder_attn
        keys, values = self._audio[number]
        query = _by_head(_apply(cross.q_proj, rows), self._heads)
        weights = (query * query.shape[2] ** -0.5 @ keys.transpose(1, 2)).softmax(-1)
        self.attention += [weights[head] for layer, head in self._watched if layer == number]
        return _apply(cross.out_proj, (weights @ values).transpose(0, 1).flatten(1))

    def read(self, nodes: Sequence[TokenNode]) -> Any:
        """Return the last layer's states. A node's parent has been read, or stands before it."""
        decoder = self._decoder
        mask = self._mask(nodes)
        self.attention = []
        x = decoder.embed_tokens.weight[[node.token for node in nodes]]
        x = x + decoder.embed_positions.weight[[len(node.slots) - 1 for node in nodes]]
        for number, layer in enumerate(decoder.layers):
            x = x + self._attend_to_text(number, layer.self_attn_layer_norm(x), mask)
            x = x + self._attend_to_audio(number, layer.encoder_attn_layer_norm(x))
            hidden = layer.activation_fn(_apply(layer.fc1, layer.final_layer_norm(x)))
            x = x + _apply(layer.fc2, hidden)
        return decoder.layer_norm(x)

    def logits(self, states: Any) -> Any:
        return _apply(self._decoder.embed_tokens, states).float()
