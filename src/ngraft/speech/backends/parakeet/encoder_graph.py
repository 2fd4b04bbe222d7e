"""The encoder as a graph, for one segment at a time.

After Rekesh et al., "Fast Conformer with Linearly Scalable Attention for Efficient Speech
Recognition". All that does not depend on the audio is folded into the weights.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ngraft.speech.backends.parakeet.checkpoint import Checkpoint
from ngraft.speech.backends.parakeet.graph_writer import GraphWriter
from ngraft.util.arrays import Array
from ngraft.util.progress import progress

MAX_SECONDS = 32
NORM_EPSILON = 1e-5


@dataclass(frozen=True)
class _Indices:
    """What each layer's attention needs of the number of frames, T."""

    first_position: str
    last_position: str
    shift_start: str
    shift_end: str
    shifted_shape: str
    frames: str


class _Encoder:
    def __init__(self, graph: GraphWriter, checkpoint: Checkpoint) -> None:
        self._graph = graph
        self._weights = checkpoint
        self._config = checkpoint.config.encoder_config
        self._heads = self._config.num_attention_heads
        self._size = self._config.hidden_size
        self._most = math.ceil(MAX_SECONDS / checkpoint.config.frame_seconds)
        angles = np.outer(
            np.arange(self._most - 1, -self._most - 1, -1),
            10000.0 ** -(np.arange(0, self._size, 2) / self._size),
        )
        waves = np.stack([np.sin(angles), np.cos(angles)], -1)
        self._positions = waves.reshape(len(angles), -1).astype(np.float32)

    def _bias(self, name: str) -> Array:
        if f"{name}.bias" in self._weights:
            return self._weights[f"{name}.bias"]
        return np.zeros(len(self._weights[f"{name}.weight"]), np.float32)

    def linear(self, rows: str, name: str, scale: float = 1) -> str:
        bias = self._bias(name) * scale if f"{name}.bias" in self._weights else None
        return self._graph.linear(rows, self._weights[f"{name}.weight"] * scale, bias)

    def _norm(self, rows: str, name: str) -> str:
        parts = self._weights[f"{name}.weight"], self._bias(name)
        return self._graph.op("LayerNormalization", rows, *parts, epsilon=NORM_EPSILON)

    def _swish(self, rows: str) -> str:
        return self._graph.op("Mul", rows, self._graph.op("Sigmoid", rows))

    def subsampled(self, features: str) -> str:
        op = self._graph.op

        def convolved(image: str, number: int) -> str:
            name = f"encoder.subsampling.layers.{number}"
            weight = self._weights[f"{name}.weight"]
            size = weight.shape[-1]
            return op(
                "Conv",
                *(image, weight, self._bias(name)),
                pads=[size // 2] * 4,
                strides=[self._config.subsampling_conv_stride if size > 1 else 1] * 2,
                group=len(weight) if number and size > 1 else 1,
            )

        image = op("Relu", convolved(op("Unsqueeze", features, [0, 1]), 0))
        for step in range(int(math.log2(self._config.subsampling_factor)) - 1):
            image = op("Relu", convolved(convolved(image, 3 * step + 2), 3 * step + 3))
        rows = op("Reshape", op("Transpose", image, perm=[2, 0, 1, 3]), [0, -1])
        scale = math.sqrt(self._size) if self._config.scale_input else 1
        name = "encoder.subsampling.linear"
        product = op("MatMul", rows, self._weights[f"{name}.weight"].T * scale)
        return op("Add", product, self._bias(name) * scale)

    def indices(self, rows: str) -> _Indices:
        op = self._graph.op
        frames = op("Shape", rows, end=1)
        width = op("Sub", op("Add", frames, frames), [1])
        start = op("Sub", frames, [1])
        return _Indices(
            op("Sub", [self._most], frames),
            op("Add", [self._most], frames),
            start,
            op("Add", start, op("Mul", frames, width)),
            op("Concat", [self._heads], frames, width, axis=0),
            frames,
        )

    def _feed_forward(self, rows: str, name: str) -> str:
        hidden = self._swish(self.linear(rows, f"{name}.linear1"))
        return self.linear(hidden, f"{name}.linear2", scale=0.5)

    def _by_distance(self, queries: str, name: str, at: _Indices) -> str:
        """Return each query's score for the distance to each key, as in Transformer-XL."""
        op = self._graph.op
        table = self._positions @ self._weights[f"{name}.relative_k_proj.weight"].T
        table = table.reshape(len(table), self._heads, -1).transpose(1, 2, 0)
        scores = op("MatMul", queries, op("Slice", table, at.first_position, at.last_position, [2]))
        # Read with rows that are one shorter, each row starts one distance further.
        flat = op("Slice", op("Reshape", scores, [0, -1]), at.shift_start, at.shift_end, [1])
        return op("Slice", op("Reshape", flat, at.shifted_shape), [0], at.frames, [2])

    def _attention(self, rows: str, name: str, at: _Indices) -> str:
        op = self._graph.op
        scale = (self._size // self._heads) ** -0.5
        content, position = (self._weights[f"{name}.bias_{each}"] for each in "uv")
        weight = np.concatenate([self._weights[f"{name}.{each}_proj.weight"] for each in "qkv"])
        bias = np.concatenate([self._bias(f"{name}.{each}_proj") for each in "qkv"])
        bias[: self._size] += content.ravel()
        weight[: self._size] *= scale
        bias[: self._size] *= scale
        all_three = op("Reshape", self._graph.linear(rows, weight, bias), [0, 3 * self._heads, -1])
        by_head = op("Transpose", all_three, perm=[1, 0, 2])
        queries, keys, values = self._graph.split(by_head, [self._heads] * 3, axis=0)
        scores = op("MatMul", queries, op("Transpose", keys, perm=[0, 2, 1]))
        shifted = op("Add", queries, ((position - content) * scale)[:, None])
        shares = op("Softmax", op("Add", scores, self._by_distance(shifted, name, at)))
        mixed = op("Transpose", op("MatMul", shares, values), perm=[1, 0, 2])
        return self.linear(op("Reshape", mixed, [0, -1]), f"{name}.o_proj")

    def _convolution(self, rows: str, name: str) -> str:
        op = self._graph.op
        doubled = self.linear(rows, f"{name}.pointwise_conv1")
        values, gates = self._graph.split(doubled, [self._size] * 2)
        gated = op("Mul", values, op("Sigmoid", gates))
        norm = f"{name}.norm"
        deviation = np.sqrt(self._weights[f"{norm}.running_var"] + NORM_EPSILON)
        scale = self._weights[f"{norm}.weight"] / deviation
        mean = self._weights[f"{norm}.running_mean"] - self._bias(f"{name}.depthwise_conv")
        kernel = (self._weights[f"{name}.depthwise_conv.weight"] * scale[:, None, None])[:, None]
        reach = kernel.shape[-1] // 2
        # As an image, for which ONNX Runtime has a quick depthwise kernel.
        image = op("Transpose", op("Unsqueeze", gated, [0, 1]), perm=[0, 3, 1, 2])
        bias = self._bias(norm) - mean * scale
        image = op("Conv", image, kernel, bias, group=self._size, pads=[0, reach, 0, reach])
        rows = op("Squeeze", op("Transpose", image, perm=[0, 2, 3, 1]), [0, 1])
        return self.linear(self._swish(rows), f"{name}.pointwise_conv2")

    def layer(self, rows: str, name: str, at: _Indices) -> str:
        def normed(part: str) -> str:
            return self._norm(rows, f"{name}.norm_{part}")

        add = partial(self._graph.op, "Add")
        rows = add(rows, self._feed_forward(normed("feed_forward1"), f"{name}.feed_forward1"))
        rows = add(rows, self._attention(normed("self_att"), f"{name}.self_attn", at))
        rows = add(rows, self._convolution(normed("conv"), f"{name}.conv"))
        rows = add(rows, self._feed_forward(normed("feed_forward2"), f"{name}.feed_forward2"))
        return normed("out")


def encoder_graph(graph: GraphWriter, checkpoint: Checkpoint) -> dict[str, str]:
    """From features to frames, projected for the joint network."""
    config = checkpoint.config.encoder_config
    encoder = _Encoder(graph, checkpoint)
    rows = encoder.subsampled(graph.input("features", ["time", config.num_mel_bins]))
    at = encoder.indices(rows)
    layers = config.num_hidden_layers
    for number in progress(range(layers), "layers converted", layers):
        rows = encoder.layer(rows, f"encoder.layers.{number}", at)
    product = graph.op("MatMul", rows, checkpoint["encoder_projector.weight"].T)
    return {"frames": graph.op("Add", product, checkpoint["encoder_projector.bias"])}
