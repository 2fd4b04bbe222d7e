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

from ngraft.speech.backends.whisper.model import WhisperModel
from ngraft.util.arrays import Array

FRAMES_PER_SECOND = 50
CANDIDATES = 24
CANDIDATE_RANGE = 12.0  # nats below the best token
FIRST_ROOM = 256


@dataclass(eq=False)
class Node:
    token: int
    parent: "Node | None"
    logp: float = 0.0
    slots: list[int] = field(default_factory=list)  # of its ancestors and itself, once it is read
    children: list["Node"] = field(default_factory=list)  # likeliest first
    attention: Any = None  # while predicting the next token: per alignment head and frame


def _apply(layer: Any, rows: Any) -> Any:
    """For a few rows on a CPU, this order of the factors is a third quicker than the layer's."""
    product = (layer.weight @ rows.T).T.contiguous()
    return product if getattr(layer, "bias", None) is None else product + layer.bias


class Tree:
    def __init__(self, model: WhisperModel, samples: Array, prompt: Sequence[int] = ()) -> None:
        self.model = model
        self._decoder = model.network.model.decoder
        self._heads = model.network.config.decoder_attention_heads
        self._used = 0
        self._frames = max(len(samples) * FRAMES_PER_SECOND // model.sample_rate, 1)
        audio = torch.from_numpy(model.encoded(samples)).to(model.device, model.dtype)
        self._audio = [
            [self._by_head(p(audio)).contiguous() for p in (each.k_proj, each.v_proj)]
            for each in (layer.encoder_attn for layer in self._decoder.layers)
        ]
        shape = len(self._audio), 2, self._heads, FIRST_ROOM, audio.shape[1] // self._heads
        self._past = audio.new_zeros(shape)
        chain: list[Node] = []
        for token in [*prompt, *model.opening]:
            chain.append(Node(token, chain[-1] if chain else None))
        self.root, states = chain[-1], self._read(chain)
        logits = _apply(self._decoder.embed_tokens, states[[len(prompt), -1]]).float()
        self.no_speech = float(logits[0].softmax(-1)[model.no_speech])
        logits[1, [model.pieces.index(b" "), model.end]] = -torch.inf
        self._branch([self.root], logits[1:])
        self.room = model.network.config.max_target_positions - len(chain)

    def _by_head(self, rows: Any) -> Any:
        return rows.view(len(rows), self._heads, -1).transpose(0, 1)

    def _read(self, nodes: list[Node]) -> Any:
        """The last layer's states. A node's parent has been read, or stands before it."""
        first = self._used
        self._used = self._used + len(nodes)
        while self._used > self._past.shape[3]:
            self._past = torch.cat([self._past, torch.zeros_like(self._past)], 3)
        sees = np.zeros((len(nodes), self._used), bool)
        for row, node in enumerate(nodes):
            node.slots = [*(node.parent.slots if node.parent else []), first + row]
            sees[row, node.slots] = True
        mask = torch.from_numpy(sees).to(self.model.device)
        decoder = self._decoder
        looks = []
        x = decoder.embed_tokens.weight[[node.token for node in nodes]]
        x = x + decoder.embed_positions.weight[[len(node.slots) - 1 for node in nodes]]
        for number, layer in enumerate(decoder.layers):
            own = layer.self_attn
            normed = layer.self_attn_layer_norm(x)
            keys, values = self._past[number, :, :, : self._used]
            keys[:, first:] = self._by_head(_apply(own.k_proj, normed))
            values[:, first:] = self._by_head(_apply(own.v_proj, normed))
            query = self._by_head(_apply(own.q_proj, normed))
            mixed = scaled_dot_product_attention(query[None], keys[None], values[None], mask)[0]
            x = x + _apply(own.out_proj, mixed.transpose(0, 1).flatten(1))
            cross = layer.encoder_attn
            (keys, values) = self._audio[number]
            query = self._by_head(_apply(cross.q_proj, layer.encoder_attn_layer_norm(x)))
            weights = (query * query.shape[2] ** -0.5 @ keys.transpose(1, 2)).softmax(-1)
            heads = (head for n, head in self.model.alignment_heads if n == number)
            looks += [weights[head, :, : self._frames] for head in heads]
            x = x + _apply(cross.out_proj, (weights @ values).transpose(0, 1).flatten(1))
            x = x + _apply(
                layer.fc2, layer.activation_fn(_apply(layer.fc1, layer.final_layer_norm(x)))
            )
        for node, attention in zip(nodes, torch.stack(looks, 1), strict=True):
            node.attention = attention
        return decoder.layer_norm(x)

    def _branch(self, nodes: list[Node], logits: Any) -> None:
        logits[:, self.model.suppressed] = -torch.inf
        logps, tokens = logits[:, : self.model.end + 1].log_softmax(-1).topk(CANDIDATES)
        for node, own, ids in zip(nodes, logps.tolist(), tokens.tolist(), strict=True):
            likely = zip(ids, own, strict=True)
            node.children = [Node(t, node, p) for t, p in likely if p > own[0] - CANDIDATE_RANGE]

    def expand(self, nodes: Sequence[Node]) -> None:
        """Give the nodes their children."""
        if new := list(dict.fromkeys(node for node in nodes if not node.slots)):
            self._branch(new, _apply(self._decoder.embed_tokens, self._read(new)).float())
