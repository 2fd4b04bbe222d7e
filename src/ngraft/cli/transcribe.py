"""The command that transcribes audio."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ngraft.cli.common import (
    channel_option,
    encoding_option,
    jobs_option,
    json_option,
    print_json,
    print_lines,
    terms_in,
    terms_option,
)
from ngraft.cli.speech import commands_option, model_options
from ngraft.errors import NgraftError

if TYPE_CHECKING:
    from ngraft.speech.audio.sets import Utterance
    from ngraft.speech.decoding.decoder import Decoder

OUTPUT_FORMATS = ("txt", "srt", "vtt", "json", "tsv", "ctm")


def _formats(_context: click.Context, _option: click.Parameter, values: Sequence[str]) -> list[str]:
    named = " ".join(values).lower().replace(",", " ").split()
    if unknown := set(named) - {*OUTPUT_FORMATS, "all"}:
        raise click.BadParameter(f"{min(unknown)} is none of {', '.join(OUTPUT_FORMATS)} and all")
    return [form for form in OUTPUT_FORMATS if form in named or "all" in named]


def _print(
    decoder: "Decoder",
    utterances: Sequence["Utterance"],
    jobs: int,
    nbest: int | None,
    ctm: bool,
    as_json: bool,
) -> bool:
    """Print the transcripts. Return whether a recording failed."""
    from ngraft.speech.decoding.parallel import transcribe_all
    from ngraft.speech.metrics.pairing import ctm_lines

    results = []
    failed = False
    heard = transcribe_all(decoder, [utterance.clip for utterance in utterances], jobs, nbest)
    for utterance, found in zip(utterances, heard, strict=True):
        if isinstance(found, NgraftError):
            click.echo(f"Error: {found}", err=True)
            failed = True
            continue
        for rank, hypothesis in enumerate(found, 1):
            words = hypothesis.words
            text = decoder.text(words)
            if as_json:
                listed = {"rank": rank, "acoustic": hypothesis.acoustic} if nbest else {}
                about = {"id": utterance.id, "file": utterance.clip.source, **listed}
                results.append({**about, "text": text, "words": list(map(asdict, words))})
            elif ctm:
                side = utterance.channel or utterance.clip.channel
                print_lines(ctm_lines(utterance.recording, words, side), False)
            else:
                name = f"{utterance.id}-{rank}" if nbest else utterance.id
                click.echo(f"{name} {text}".strip())
    if as_json:
        print_json(results)
    return failed


def _write(
    decoder: "Decoder",
    utterances: Sequence["Utterance"],
    jobs: int,
    output: Path,
    formats: list[str],
    prompt: str | None,
    as_json: bool,
) -> bool:
    """Write a file per recording and format. Return whether a recording failed."""
    from ngraft.speech.output.batch import transcribe_into
    from ngraft.speech.output.folder import OutputFolder
    from ngraft.util.hashing import fingerprint

    identity = fingerprint([decoder.identify(), repr(decoder.weights), prompt])
    folder = OutputFolder(output, formats, identity)
    counts = Counter(transcribed=0, skipped=0, failed=0)
    for result in transcribe_into(folder, decoder, utterances, jobs):
        if isinstance(result, NgraftError):
            click.echo(f"Error: {result}", err=True)
            counts["failed"] += 1
        else:
            counts["transcribed" if result.was_decoded else "skipped"] += 1
    if as_json:
        print_json({"output": str(output), **counts, "files_kept": folder.kept})
    else:
        summary = "{transcribed} transcribed, {skipped} skipped as done, {failed} failed."
        click.echo(f"{output}: {summary.format_map(counts)}", err=True)
    return bool(counts["failed"])


@click.command()
@click.argument("audio", nargs=-1, required=True)
@model_options
@terms_option
@encoding_option
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder, for a file per recording and format. Finished recordings are skipped.",
)
@click.option(
    "--output-format",
    "formats",
    multiple=True,
    callback=_formats,
    help=f"Any of {','.join(OUTPUT_FORMATS)}, or all. By default txt.",
)
@click.option("--ctm", is_flag=True, help="Print CTM, with times and confidences.")
@click.option("--language-weight", type=click.FloatRange(0, min_open=True))
@click.option("--word-penalty", type=float)
@click.option("--compute-type", help="For Parakeet and faster-whisper. By default int8 on a CPU.")
@click.option("--prompt", help="A file with a prompt for Whisper.")
@click.option(
    "--rescore",
    help="A causal Hugging Face model for a second pass, or none. By default the model folder's.",
)
@click.option(
    "--nbest", type=click.IntRange(1, 100), help="Print this many, as ID-1, ID-2 and so on."
)
@jobs_option
@channel_option
@commands_option
@json_option
def transcribe(
    audio: tuple[str, ...],
    encoding: str | None,
    output: Path | None,
    formats: list[str],
    ctm: bool,
    language_weight: float | None,
    word_penalty: float | None,
    prompt: str | None,
    rescore: str | None,
    nbest: int | None,
    jobs: int,
    channel: str,
    allow_commands: bool,
    as_json: bool,
    **choices: Any,
) -> None:
    """Decode files, folders or audio sets. Without -o, each line is an id and its words."""
    from ngraft.speech.audio.sets import utterances_in
    from ngraft.speech.loading import load_decoder
    from ngraft.text.encoding.decoding import read_text

    if nbest and (ctm or output):
        raise click.UsageError("CTM and files hold one hypothesis. Leave out --nbest.")
    if formats and not output:
        raise click.UsageError("--output-format is for files. Give -o with their folder.")
    second_pass = True if rescore is None else rescore.lower() != "none" and rescore
    choices["terms"] = terms_in(choices["terms"], encoding)
    decoder = load_decoder(**choices, threads=jobs, rescore=second_pass)
    language = None if decoder.language == "auto" else decoder.language
    utterances = utterances_in(audio, language, allow_commands, channel)
    prompt_text = read_text(prompt, language, encoding=encoding) if prompt else None
    decoder = decoder.with_options(language_weight, word_penalty, prompt_text)
    if not output:
        sys.exit(_print(decoder, utterances, jobs, nbest, ctm, as_json))
    if ctm and "ctm" not in formats:
        formats.append("ctm")
    sys.exit(_write(decoder, utterances, jobs, output, formats or ["txt"], prompt_text, as_json))


COMMANDS = [transcribe]
