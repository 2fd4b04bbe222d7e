"""Commands for n-gram models."""

import re
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from ngraft.cli.common import (
    encoding_options,
    json_option,
    numbers,
    output_option,
    print_json,
    refuse_overwriting,
)
from ngraft.errors import NgraftError

if TYPE_CHECKING:
    from ngraft.lm.model import Model


def _bytes(text: str) -> int:
    size = re.fullmatch(r"(\d+(?:\.\d+)?) ?([MGT])i?B?", text.upper().replace("I", "i"))
    if not size:
        raise click.BadParameter("give a size with its unit, such as 800M or 2G")
    return int(float(size[1]) * 1024 ** (2 + "MGT".index(size[2])))


def _announce(counts: list[int], output: str, as_json: bool, **facts: Any) -> None:
    if as_json:
        print_json({"output": output, "order": len(counts), "ngrams": counts, **facts})
    else:
        sizes = ", ".join(f"{count:,} {n}-grams" for n, count in enumerate(counts, 1))
        click.echo(f"Wrote {output}: {sizes}", err=True)


def _deliver(model: "Model", output: str, as_json: bool, **facts: Any) -> None:
    from ngraft.lm.io.formats import write_model

    write_model(model, output)
    _announce(model.counts, output, as_json, **facts)


@click.command()
@click.argument("text", nargs=-1, required=True)
@output_option
@click.option("--order", default=3, type=click.IntRange(1, 6))
@click.option("--prune", default="", help="Per order, leave out n-grams up to this count: 0,0,1.")
@click.option("--vocabulary", help="A file of words; n-grams with other words are left out.")
@click.option("--max-words", type=click.IntRange(1), help="Keep only the most frequent words.")
@click.option(
    "--memory",
    type=_bytes,
    metavar="SIZE",
    help="Stay within this much, such as 2G. Counts go to $TMPDIR.",
)
@encoding_options
@json_option
def train(
    text: tuple[str, ...],
    output: str,
    order: int,
    prune: str,
    vocabulary: str | None,
    max_words: int | None,
    memory: int | None,
    language: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Estimate a Kneser-Ney model from normalised text, a sentence per line."""
    from ngraft.lm import train as training
    from ngraft.lm.io import formats
    from ngraft.text.encoding.decoding import corpus_blocks, read_corpus

    formats.output_format(output)
    refuse_overwriting(output, *text, vocabulary)
    if memory and formats.output_format(output) != "arpa":
        raise click.UsageError("A Sphinx binary is made in memory. With --memory, write ARPA.")
    blocks = (block for path in text for block in corpus_blocks(path, language, encoding))
    words = read_corpus(vocabulary, language, encoding).split() if vocabulary else None
    counts = numbers(prune, int, "--prune")
    with training.trained(blocks, order, counts, words, max_words, memory) as listing:
        formats.write_listing(listing, output)
    _announce(listing.counts, output, as_json)


@click.command()
@click.argument("models", nargs=-1, required=True)
@output_option
@click.option("--dev", help="Normalised text to tune the weights on.")
@click.option("--weights", help="One per model, such as 0.7,0.3.")
@click.option(
    "--count-merging", is_flag=True, help="Trust a model more after histories it knows well."
)
@encoding_options
@json_option
def mix(
    models: tuple[str, ...],
    output: str,
    dev: str | None,
    weights: str | None,
    count_merging: bool,
    language: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Interpolate models into one. They may differ in order and vocabulary."""
    from ngraft.lm import mix as mixing
    from ngraft.lm.infer_orthography import read_text_for
    from ngraft.lm.io import formats
    from ngraft.lm.weights import tune_weights

    if len(models) < 2 or bool(dev) == bool(weights):
        raise click.UsageError("Give two or more models, and either --dev or --weights.")
    formats.output_format(output)
    refuse_overwriting(output, dev)
    shares = numbers(weights or "", float, "--weights")
    if weights:
        mixing.check_weights(shares, len(models))
    loaded = [formats.read_model(path, language) for path in models]
    mixing.check_same_case(loaded, models)
    if dev:
        shares = tune_weights(
            loaded, read_text_for(loaded, dev, language, encoding), count_merging=count_merging
        )
        click.echo("Weights: " + ",".join(f"{share:.4f}" for share in shares), err=True)
    mixed = mixing.mix(loaded, shares, count_merging=count_merging)
    del loaded
    _deliver(mixed, output, as_json, weights=shares)


@click.command()
@click.argument("model")
@output_option
@click.option("--threshold", type=float, help="Drop n-grams worth less perplexity than this: 1e-8.")
@click.option(
    "--max-ngrams", type=click.FloatRange(1, 1e12), metavar="N", help="Keep at most this many."
)
@encoding_options
@json_option
def prune(
    model: str,
    output: str,
    threshold: float | None,
    max_ngrams: float | None,
    language: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Make a model smaller by relative-entropy pruning."""
    from ngraft.lm import prune as pruning
    from ngraft.lm.io import formats

    if threshold is None and max_ngrams is None:
        raise click.UsageError("Give --threshold or --max-ngrams.")
    formats.output_format(output)
    loaded = [formats.read_model(model, language, encoding)]
    most = int(max_ngrams) if max_ngrams else None
    try:
        pruned = pruning.prune(loaded.pop(), threshold=threshold, max_ngrams=most)
    except NgraftError as error:
        raise NgraftError(f"{model}: {error}") from None
    _deliver(pruned, output, as_json)


@click.command()
@click.argument("model")
@output_option
@click.option("--order", type=click.IntRange(1), help="Drop the n-grams above this order.")
@encoding_options
@json_option
def convert(
    model: str,
    output: str,
    order: int | None,
    language: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Read and repair a model; write ARPA (.arpa, .gz, .xz) or a Sphinx binary (.lm.bin)."""
    from ngraft.lm.io import formats
    from ngraft.lm.prune import truncate

    formats.output_format(output)
    loaded = formats.read_model(model, language, encoding)
    _deliver(truncate(loaded, order or loaded.order), output, as_json)


@click.command()
@click.argument("model")
@click.argument("text")
@encoding_options
@json_option
def ppl(model: str, text: str, language: str | None, encoding: str | None, as_json: bool) -> None:
    """Perplexity and OOV rate on normalised text. Unknown words are counted and skipped.

    MODEL may also be a KenLM binary.
    """
    from ngraft.lm.infer_orthography import read_text_for
    from ngraft.lm.io import kenlm
    from ngraft.lm.io.formats import read_model
    from ngraft.lm.score import perplexity

    if kenlm.is_binary(model):
        result = kenlm.binary_perplexity(model, text, language, encoding)
    else:
        loaded = read_model(model, language)
        result = perplexity(loaded, read_text_for([loaded], text, language, encoding))
    if as_json:
        print_json(asdict(result))
    else:
        click.echo(
            f"perplexity {result.ppl:.2f}, OOV {result.oov:.2f}% "
            f"({result.words:,} words in {result.sentences:,} sentences)"
        )


COMMANDS = [train, mix, prune, convert, ppl]
