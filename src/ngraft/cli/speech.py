"""Commands for pronunciations, decoding and scoring."""

import sys
from dataclasses import asdict, replace
from typing import Any

import click

from ngraft.cli.common import (
    channel_option,
    encoding_hint,
    format_options,
    jobs_option,
    json_option,
    language_option,
    print_json,
    print_lines,
    refuse_overwriting,
)
from ngraft.settings.text import TEXT_FORMATS, TextFormat


def decoder_options(command: Any) -> Any:
    for option in (
        language_option("en"),
        click.option("--lexicon", help="A Sphinx or Kaldi lexicon, for PocketSphinx."),
        click.option(
            "--decoder",
            default="pocketsphinx",
            help="Or pocketsphinx:FOLDER, ctc:MODEL, whisper:MODEL.",
        ),
    ):
        command = option(command)
    return command


model_option = click.option("--model", help="A language model, or a results folder.")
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
@encoding_hint
@json_option
def g2p(
    words: str,
    lexicon: str,
    pronunciations: str | None,
    form: Any,
    language: str | None,
    as_json: bool,
) -> None:
    """Print pronunciations for the words in a file."""
    from ngraft.speech.lexicon.lexicon import Lexicon
    from ngraft.speech.lexicon.pronounce import Pronouncer, check_phones, written_acronyms
    from ngraft.speech.lexicon.reader import read_lexicon
    from ngraft.text.encoding.decoding import read_corpus

    listed = read_corpus(words, language).split()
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
@click.argument("audio", nargs=-1, required=True)
@model_option
@decoder_options
@click.option("--ctm", is_flag=True, help="Print CTM, with times and confidences.")
@click.option("--language-weight", type=click.FloatRange(0, min_open=True))
@click.option("--word-penalty", type=float)
@click.option("--prompt", help="A file with a prompt for Whisper.")
@click.option("--rescore", help="A causal Hugging Face model, for a second pass.")
@click.option(
    "--nbest", type=click.IntRange(1, 100), help="Print this many, as ID-1, ID-2 and so on."
)
@jobs_option
@channel_option
@commands_option
@json_option
def transcribe(
    audio: tuple[str, ...],
    model: str | None,
    decoder: str,
    lexicon: str | None,
    language: str,
    ctm: bool,
    rescore: str | None,
    nbest: int | None,
    jobs: int,
    prompt: str | None,
    channel: str,
    allow_commands: bool,
    as_json: bool,
    **weights: float | None,
) -> None:
    """Decode files, folders or audio sets. Each line is an id and its words."""
    from ngraft.speech.audio.decoding import BadAudio
    from ngraft.speech.audio.sets import utterances_in
    from ngraft.speech.decoding.loading import load_decoder
    from ngraft.speech.decoding.parallel import transcribe_all
    from ngraft.speech.metrics.pairing import ctm_lines
    from ngraft.text.encoding.decoding import read_text

    if ctm and nbest:
        raise click.UsageError("CTM holds one hypothesis. Leave out --ctm or --nbest.")
    utterances = utterances_in(audio, language, allow_commands, channel)
    engine = load_decoder(decoder, model, lexicon, language=language)
    engine.set_weights(
        replace(engine.weights, **{k: v for k, v in weights.items() if v is not None})
    )
    if prompt:
        engine.set_prompt(read_text(prompt, language))
    if rescore:
        from ngraft.speech.rescoring.second_pass import with_second_pass

        engine = with_second_pass(engine, rescore, model, language)
    results = list[dict[str, Any]]()
    failed = False
    heard = transcribe_all(engine, [utterance.clip for utterance in utterances], jobs, nbest)
    for utterance, found in zip(utterances, heard, strict=True):
        if isinstance(found, BadAudio):
            click.echo(f"Error: {found}", err=True)
            failed = True
            continue
        for rank, hypothesis in enumerate(found, 1):
            words = hypothesis.words
            text = engine.text(hypothesis.words)
            if as_json:
                listed = {"rank": rank, "acoustic": hypothesis.acoustic} if nbest else {}
                about = {"id": utterance.id, "file": utterance.clip.source, **listed}
                results.append({**about, "text": text, "words": list(map(asdict, words))})
            elif ctm:
                side = utterance.channel or utterance.clip.channel
                print_lines(ctm_lines(utterance.recording, words, side), False)
            else:
                click.echo(f"{utterance.id}{f'-{rank}' if nbest else ''} {text}".strip())
    if as_json:
        print_json(results)
    sys.exit(failed)


@click.command()
@click.argument("reference")
@click.argument("hypothesis")
@language_option("en")
@format_options
@click.option("--hypothesis-format", type=click.Choice(TEXT_FORMATS), help="If it is not --format.")
@click.option(
    "--equivalents/--no-equivalents",
    default=True,
    help="Accept any reading of one thing: 101, mr, ok.",
)
@json_option
def wer(
    reference: str,
    hypothesis: str,
    language: str,
    form: str,
    column: str | None,
    hypothesis_format: str | None,
    equivalents: bool,
    as_json: bool,
) -> None:
    """Word and character error rate. Matches by id, by time, line by line, or as whole texts."""
    from ngraft.speech.metrics.pairing import read_pairs
    from ngraft.speech.metrics.wer import word_error_rate

    formats = TextFormat(form, column), TextFormat(hypothesis_format or form, column)
    said, heard = zip(*read_pairs(reference, hypothesis, language, *formats), strict=True)
    result = word_error_rate(said, heard, language, equivalents=equivalents)
    if as_json:
        print_json(asdict(result))
    else:
        click.echo(
            f"WER {result.wer:.2f}% (95%: {result.ci95[0]:.2f} to {result.ci95[1]:.2f}), "
            f"CER {result.cer:.2f}%; {result.substitutions} substitutions, {result.deletions} "
            f"deletions, {result.insertions} insertions in {result.words:,} words"
        )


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
    as_json: bool,
) -> None:
    """Make one transcript of several systems', by voting word by word. Name the best first."""
    from ngraft.tools.combine.transcripts import combine as combine_files

    refuse_overwriting(output, *transcripts)
    utterances, words = combine_files(transcripts, output, language, TextFormat(form, column))
    if as_json:
        print_json({"output": output, "utterances": utterances, "words": words})
    else:
        click.echo(f"{output}: {words:,} words in {utterances:,} utterances.", err=True)


COMMANDS = [g2p, transcribe, wer, combine]
