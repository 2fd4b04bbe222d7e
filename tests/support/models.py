"""Plain reference arithmetic for models, independent of the package's arrays."""

import random

from hypothesis import strategies as st

from ngraft.lm.io.formats import write_model
from ngraft.lm.train import train
from ngraft.util.files import stored_lines

sentences = st.lists(
    st.lists(st.sampled_from([*"abcdef", "žlutý", "字"]), min_size=1, max_size=7).map(" ".join),
    min_size=1,
    max_size=25,
)
models = st.builds(train, sentences, st.integers(1, 5))


def zipf_text(seed, lines=1500, words=2500):
    """Text with enough rare words and repeated phrases for real discounts."""
    rng = random.Random(seed)
    vocabulary, weights = (
        [f"w{n}" for n in range(words)],
        [1 / (n + 1) ** 1.2 for n in range(words)],
    )
    phrases = [
        " ".join(rng.choices(vocabulary, weights, k=rng.randint(1, 6))) for _ in range(lines)
    ]
    return [" ".join(rng.choices(phrases, k=rng.randint(1, 3))) for _ in range(lines)]


def parse_arpa(path):
    table = {}
    for line in stored_lines(path):
        if len(fields := line.split("\t")) > 1:
            table[tuple(fields[1].split(" "))] = float(fields[0]), float((fields[2:] or [0])[0])
    return table


def table_of(model, folder):
    write_model(model, path := folder / "table.arpa")
    return parse_arpa(path)


def probability(table, ngram):
    if ngram in table:
        return 10 ** table[ngram][0]
    if len(ngram) == 1:
        return 0
    return 10 ** table.get(ngram[:-1], (0, 0))[1] * probability(table, ngram[1:])


def worst_mass_error(table):
    words = [ngram[0] for ngram in table if len(ngram) == 1 and ngram != ("<s>",)]
    contexts = {(), *(ngram[:-1] for ngram in table)}
    return max(abs(1 - sum(probability(table, (*c, word)) for word in words)) for c in contexts)
