"""Commands for pronunciations and scoring, and the options that choose a decoder."""

from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

import click

from ngraft.cli.common import (
    encoding_options,
    format_options,
    json_option,
    language_option,
    print_json,
    print_lines,
    refuse_overwriting,
    terms_in,
    terms_option,
)
from ngraft.settings.speech import Device
from ngraft.settings.text import TEXT_FORMATS, TextFormat

DECODER_FORMS = "parakeet[:MODEL], faster-whisper:MODEL, whisper:MODEL, ctc:MODEL or pocketsphinx"
lexicon_option = click.option("--lexicon", help="A Sphinx or Kaldi lexicon, for PocketSphinx.")
device_option = click.option(
    "--device",
    type=click.Choice(get_args(Device)),
    default="auto",
    help="Where a neural model runs. auto takes a GPU if there is one.",
)


def decoder_options(command: Any) -> Any:
    """Add the arguments of `load_decoder` that choose the recogniser."""
    for option in (
        click.option("--revision", help="Of the decoder's model on the hub. By default the run's."),
        device_option,
        language_option(
            None, "ISO 639-1 code, or auto. By default the model's; else auto for Parakeet, or en."
        ),
        lexicon_option,
        click.option(
            "--decoder",
            "name",
            help=f"{DECODER_FORMS}. By default the model's, else parakeet for its languages.",
        ),
    ):
        command = option(command)
    return command


def model_options(command: Any) -> Any:
    about = "A results folder, its folder `model`, or a language model."
    return click.option("--model", help=about)(decoder_options(command))


commands_option = click.option(
    "--allow-commands", is_flag=True, help="Run the commands in a Kaldi wav.scp."
)


@click.command()
@click.argument("words")
@click.option("--lexicon", default="pocketsphinx:en-us", help="The lexicon to learn from.")
@click.option("--pronunciations", help="Your own entries, which win over all others.")
@click.option(
    "--format",
    "form",
    default="sphinx",
    type=click.Choice(["sphinx", "kaldi", "kaldi-probabilities"]),
)
@encoding_options
@json_option
def g2p(
    words: str,
    lexicon: str,
    pronunciations: str | None,
    form: Any,
    language: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Print pronunciations for the words in a file."""
    from ngraft.speech.lexicon.lexicon import Lexicon
    from ngraft.speech.lexicon.pronounce import Pronouncer, check_phones, written_acronyms
    from ngraft.speech.lexicon.reader import read_lexicon
    from ngraft.text.encoding.decoding import read_corpus

    listed = read_corpus(words, language, encoding).split()
    given = read_lexicon(lexicon, language)
    own = read_lexicon(pronunciations, language) if pronunciations else None
    if own:
        check_phones(own, given, str(pronunciations))
    found = Pronouncer(given, language, own).pronounce(listed, written_acronyms(listed, given))
    for word in (word for word, variants in found.items() if not variants):
        click.echo(
            f"Warning: no pronunciation for {word}: the lexicon lacks its letters.", err=True
        )
    if as_json:
        print_json(
            {
                w: [{"phones": " ".join(p.phones), "source": p.source} for p in v]
                for w, v in found.items()
            }
        )
        return
    for word, variants in found.items():
        print_lines(Lexicon({word: {p.phones: 1.0 for p in variants}}).lines(form), False)


@click.command()
@click.argument("reference")
@click.argument("hypothesis")
@language_option("en")
@format_options
@click.option("--hypothesis-format", type=click.Choice(TEXT_FORMATS), help="If it is not --format.")
@click.option("--hypothesis-column", help="If it is not --column.")
@click.option("--hypothesis-encoding", help="If it is not --encoding.")
@click.option(
    "--equivalents/--no-equivalents",
    default=True,
    help="Accept any reading of one thing: 101, mr, ok.",
)
@terms_option
@json_option
def wer(
    reference: str,
    hypothesis: str,
    language: str,
    form: str,
    column: str | None,
    encoding: str | None,
    hypothesis_format: str | None,
    hypothesis_column: str | None,
    hypothesis_encoding: str | None,
    equivalents: bool,
    terms: str | None,
    as_json: bool,
) -> None:
    """Word and character error rate. Matches by id, by time, line by line, or as whole texts."""
    from ngraft.speech.metrics.listed_terms import score_terms
    from ngraft.speech.metrics.pairing import read_pairs
    from ngraft.speech.metrics.wer import word_error_rate
    from ngraft.speech.output.reading import folder_pairs, is_output_folder

    formats = (
        TextFormat(form, column, encoding),
        TextFormat(hypothesis_format or form, column, hypothesis_encoding or encoding),
    )
    if any(is_output_folder(Path(path)) for path in (reference, hypothesis)):
        pairs = folder_pairs(Path(reference), Path(hypothesis), language, formats)
    else:
        pairs = read_pairs(reference, hypothesis, language, *formats, hypothesis_column)
    said, heard = zip(*pairs, strict=True)
    result = word_error_rate(said, heard, language, equivalents=equivalents)
    glossary = terms_in(terms, encoding)
    listed = score_terms(glossary, said, heard, language, equivalents) if glossary else None
    if as_json:
        print_json(asdict(result) | (asdict(listed) if listed else {}))
        return
    click.echo(
        f"WER {result.wer:.2f}% (95%: {result.ci95[0]:.2f} to {result.ci95[1]:.2f}), "
        f"CER {result.cer:.2f}%; {result.substitutions} substitutions, {result.deletions} "
        f"deletions, {result.insertions} insertions in {result.words:,} words"
    )
    if listed:
        print_lines(listed.lines(), False)


@click.command()
@click.argument("transcripts", nargs=-1, required=True)
@click.option("-o", "--output", required=True, help="A .ctm file, or else Kaldi or plain text.")
@language_option("en")
@format_options
@json_option
def combine(
    transcripts: tuple[str, ...],
    output: str,
    language: str,
    form: str,
    column: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Make one transcript of several systems', by voting word by word. Name the best first."""
    from ngraft.tools.combine.transcripts import combine as combine_files

    refuse_overwriting(output, *transcripts)
    utterances, words = combine_files(
        transcripts, output, language, TextFormat(form, column, encoding)
    )
    if as_json:
        print_json({"output": output, "utterances": utterances, "words": words})
    else:
        click.echo(f"{output}: {words:,} words in {utterances:,} utterances.", err=True)


COMMANDS = [g2p, wer, combine]
