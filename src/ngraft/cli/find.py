"""The command that searches audio."""

import sys
import time
from dataclasses import asdict
from typing import Any

import click

from ngraft.cli.common import (
    channel_option,
    format_options,
    jobs_option,
    json_option,
    print_json,
    refuse_overwriting,
)
from ngraft.cli.speech import commands_option, model_options
from ngraft.settings.text import TextFormat
from ngraft.tools.find.threshold import DEFAULT_THRESHOLD


@click.command()
@click.argument("arguments", nargs=-1, metavar="PATTERN AUDIO...")
@click.option("-f", "--file", "listing", help="Read the queries from a file, in place of PATTERN.")
@click.option("-E", "--regex", is_flag=True, help="Take patterns over normalised text.")
@click.option(
    "--threshold", default=DEFAULT_THRESHOLD, type=click.FloatRange(0, 1), help="Lower finds more."
)
@click.option("--best", is_flag=True, help="Give each clip's best match, whatever its score.")
@model_options
@format_options
@jobs_option
@channel_option
@commands_option
@click.option("--kwslist", "as_kwslist", is_flag=True, help="Print a NIST KWSLIST.")
@click.option("--html", metavar="FILE", help="Also write a page that plays each hit.")
@json_option
def find(
    arguments: tuple[str, ...],
    listing: str | None,
    regex: bool,
    threshold: float,
    best: bool,
    form: str,
    column: str | None,
    encoding: str | None,
    jobs: int,
    channel: str,
    allow_commands: bool,
    as_kwslist: bool,
    html: str | None,
    as_json: bool,
    **choices: Any,
) -> None:
    """Find a word, phrase or pattern in files, folders or audio sets.

    Prints file:start-end:score:text. A recording is decoded once; later queries only search.
    """
    from ngraft.speech.audio.decoding import BadAudio
    from ngraft.speech.audio.sets import utterances_in
    from ngraft.speech.hmm.alignment_model import load_alignment_model
    from ngraft.text.normalize.normalizer import Normalizer
    from ngraft.tools.find import output
    from ngraft.tools.find.finder import Finder
    from ngraft.tools.find.queries import keyword_ids, parse_queries
    from ngraft.util.files import write_text
    from ngraft.util.progress import progress

    audio = arguments if listing else arguments[1:]
    if not audio:
        raise click.UsageError("Give a pattern (or --file), then the audio.")
    if as_json and as_kwslist:
        raise click.UsageError("Choose --json or --kwslist.")
    refuse_overwriting(html, listing, choices["lexicon"], choices["model"], *audio)
    recogniser = load_alignment_model(**choices)
    language = recogniser.language
    started = time.monotonic()
    ids = (
        keyword_ids(listing, language, regex, TextFormat(form, column, encoding))
        if listing
        else {arguments[0]: "KW-0001"}
    )
    queries = parse_queries(ids, Normalizer(language), regex)
    utterances = utterances_in(audio, language, allow_commands, channel)
    finder = Finder(recogniser, queries)
    clips = [utterance.clip for utterance in utterances]
    finder.store.decode_ahead(clips, jobs)
    results = progress(finder.search_all(clips, threshold, best, jobs), "recordings", len(clips))
    hits = []
    failed = False
    for utterance, found in zip(utterances, results, strict=True):
        if isinstance(found, BadAudio):
            click.echo(f"Error: {found}", err=True)
            failed = True
            continue
        hits += [(utterance, hit) for hit in found]
        if not as_json and not as_kwslist:
            for hit in found:
                click.echo(output.grep_line(hit))
    if as_json:
        print_json([asdict(hit) for _, hit in hits])
    elif as_kwslist:
        click.echo(output.kwslist(hits, ids, listing or "", language, time.monotonic() - started))
    elif not hits and not failed:
        click.echo("No hits. A lower --threshold gives more.", err=True)
    if html:
        from ngraft.tools.find.page import render_hits

        write_text(html, render_hits(hits, list(ids)))
    sys.exit(failed)


COMMANDS = [find]
