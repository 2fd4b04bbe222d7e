"""The prediction and joint networks as graphs, for a batch of hypotheses."""

import numpy as np

from ngraft.speech.backends.parakeet.checkpoint import Checkpoint
from ngraft.speech.backends.parakeet.graph_writer import GraphWriter


def predictor_graph(graph: GraphWriter, checkpoint: Checkpoint) -> dict[str, str]:
    """One step of the LSTM. A state is each layer's hidden and cell values, side by side."""
    op = graph.op
    size = checkpoint.config.decoder_hidden_size
    layers = checkpoint.config.num_decoder_layers
    tokens = graph.input("tokens", ["batch"], np.int64)
    before = graph.split(graph.input("states", ["batch", 2 * layers * size]), [size] * 2 * layers)
    rows = op("Gather", checkpoint["decoder.embedding.weight"], tokens)
    after = []
    for layer in range(layers):
        hidden, cell = before[2 * layer : 2 * layer + 2]
        products = []
        for value, part in ((rows, f"ih_l{layer}"), (hidden, f"hh_l{layer}")):
            weights = (checkpoint[f"decoder.lstm.{kind}_{part}"] for kind in ("weight", "bias"))
            products.append(graph.linear(value, *weights))
        enter, forget, new, leave = graph.split(op("Add", *products), [size] * 4)
        kept = op("Mul", op("Sigmoid", forget), cell)
        cell = op("Add", kept, op("Mul", op("Sigmoid", enter), op("Tanh", new)))
        rows = op("Mul", op("Sigmoid", leave), op("Tanh", cell))
        after += [rows, cell]
    projection = (checkpoint[f"decoder.decoder_projector.{kind}"] for kind in ("weight", "bias"))
    return {"predictions": graph.linear(rows, *projection), "after": op("Concat", *after, axis=1)}


def joint_graph(graph: GraphWriter, checkpoint: Checkpoint) -> dict[str, str]:
    """From sums of a frame and a prediction to log probabilities of tokens and of durations."""
    config = checkpoint.config
    rows = graph.op("Relu", graph.input("sums", ["batch", config.decoder_hidden_size]))
    logits = graph.linear(rows, checkpoint["joint.head.weight"], checkpoint["joint.head.bias"])
    tokens, durations = graph.split(logits, [config.vocab_size, len(config.durations)])
    return {
        "tokens": graph.op("LogSoftmax", tokens),
        "durations": graph.op("LogSoftmax", durations),
    }
