"""Commands for whole runs."""

import shlex
import signal
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ngraft.cli.common import (
    encoding_option,
    json_option,
    language_option,
    print_json,
    terms_option,
)
from ngraft.cli.speech import DECODER_FORMS
from ngraft.errors import NgraftError

if TYPE_CHECKING:
    from ngraft.config.starter import Choices


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@json_option
def init(folder: Path, as_json: bool) -> None:
    """Write a commented config to edit, as FOLDER/config.yaml."""
    from ngraft.util.files import copy_file
    from ngraft.util.paths import workflow_file

    if (path := folder / "config.yaml").exists():
        raise NgraftError(f"{path} exists already. Edit it, or name another folder.")
    copy_file(workflow_file("config/config.yaml"), path)
    if as_json:
        print_json({"config": str(path)})
    else:
        click.echo(f"Wrote {path}. Put your text in {folder / 'seed.txt'}, edit the config, then:")
        go_there = "" if folder == Path() else f"cd {shlex.quote(str(folder))} && "
        click.echo(f"  {go_there}ngraft run config.yaml")


def _run(config: str, arguments: Sequence[str], consent: bool, as_json: bool) -> None:
    from ngraft.corpus.consent import CONSENT_NEEDED, CONSENT_REMEDY
    from ngraft.pipeline import launch

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that Snakemake is stopped too
    try:
        results = launch.run(config, arguments, consent=consent)
    except NgraftError as error:
        if CONSENT_NEEDED not in str(error) or not sys.stdin.isatty():
            raise
        click.echo(f"\n{str(error).removesuffix(CONSENT_REMEDY)}", err=True)
        if not click.confirm("Send them?", err=True):
            raise NgraftError(f"Nothing was sent.{CONSENT_REMEDY}") from None
        results = launch.run(config, arguments, consent=True)
    if as_json and not results:
        raise click.UsageError("--json prints a whole run's metrics, and this made none. Drop it.")
    if results:
        file = results / ("metrics.json" if as_json else "summary.txt")
        text = file.read_text(encoding="utf-8")
        click.echo(text if as_json else f"\n{text}", nl=False)


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("config")
@click.argument("snakemake_arguments", nargs=-1, type=click.UNPROCESSED)
@click.option("--yes", is_flag=True, help="Let words of the recordings go to the online engine.")
@json_option
def run(config: str, snakemake_arguments: tuple[str, ...], yes: bool, as_json: bool) -> None:
    """Run the whole pipeline. Further arguments go to Snakemake.

    With -n it only shows what would run, and the requests, pages and time to expect.
    """
    if config.startswith("-"):
        raise click.UsageError("Name the config first, then the arguments for Snakemake.")
    _run(config, snakemake_arguments, yes, as_json)


def _unnamed_engine(choices: "Choices", yes: bool) -> str:
    """Return the engine for --pages, or else ask whether words may go to Wikipedia."""
    from ngraft.config.starter import config_of, engine_for
    from ngraft.corpus.consent import ENGINE_REMEDY

    if choices.pages:
        return engine_for(choices.pages)
    if yes:
        return "wikipedia"
    if not sys.stdin.isatty():
        raise NgraftError(f"--engine is missing. {ENGINE_REMEDY}")
    from ngraft.pipeline.preview import first_query_terms

    terms = first_query_terms(config_of(replace(choices, engine="wikipedia")))
    shown = f"such as: {', '.join(terms)}" if terms else "which you will be shown first"
    place = choices.url or "Wikipedia"
    click.echo(f"A search for more text sends {place} words of your files, {shown}.", err=True)
    question = "Search Wikipedia? If not, your own files are all that is used."
    return "wikipedia" if click.confirm(question, err=True) else "none"


@click.command()
@click.argument("seed", nargs=-1, required=True, type=click.Path(exists=True))
@terms_option
@encoding_option
@click.option("--contact", help="Your e-mail address, for the sites that are visited.")
@language_option("en")
@click.option(
    "--decoder",
    help=f"{DECODER_FORMS}. By default parakeet for its 25 languages, else faster-whisper:"
    "large-v3-turbo; with a lexicon or an export for Kaldi, Vosk or Sphinx, pocketsphinx.",
)
@click.option(
    "--base-model", help="A model file, or none. By default PocketSphinx's for English, else none."
)
@click.option("--lexicon", help="The base model's lexicon, for PocketSphinx, Kaldi and Vosk.")
@click.option(
    "--engine", help="none takes SEED alone, and wikipedia searches online. Else you are asked."
)
@click.option("--url", help="The engine's endpoint.")
@click.option("--pages", help="The file or folder for the engines local, corpus and zim.")
@click.option("--budget", type=click.IntRange(1), help="The most pages to fetch.")
@click.option("--test", multiple=True, help="Transcribed audio, to measure the gain on.")
@click.option("--export", multiple=True, help="terms, nemo, kaldi, vosk and so on.")
@click.option("--name", help="Of the config and the results. By default the first seed's.")
@click.option("-n", "--dry-run", is_flag=True, help="Only write the config and show the plan.")
@click.option(
    "--yes",
    is_flag=True,
    help="Search Wikipedia if no engine is named, and let words of the recordings go online.",
)
@json_option
def adapt(yes: bool, dry_run: bool, as_json: bool, **options: Any) -> None:
    """Adapt to SEED, which is text or recordings: write a config, and run it."""
    from ngraft.config.starter import Choices, write_config

    choices = Choices(**options)
    path = write_config(replace(choices, engine=choices.engine or _unnamed_engine(choices, yes)))
    click.echo(
        f"Wrote {path}. To change more, edit it and run: ngraft run {shlex.quote(str(path))}",
        err=True,
    )
    _run(str(path), ["-n"] if dry_run else [], yes, as_json)


@click.command()
@click.option("--output", default="results", help="The folder that holds the results.")
@click.option("--cache", default="cache", help="The cache folder.")
@click.option(
    "--derived", is_flag=True, help="Also remove indexes, converted models and acoustic scores."
)
@click.option(
    "--user-cache",
    is_flag=True,
    help="Empty the cache of the single commands, such as find, in place of a project's.",
)
@click.option("--crawl", is_flag=True, help="Also remove the fetched pages and search replies.")
@click.option("-n", "--dry-run", is_flag=True, help="Only show what would be removed.")
@json_option
def clean(
    output: str,
    cache: str,
    derived: bool,
    user_cache: bool,
    crawl: bool,
    dry_run: bool,
    as_json: bool,
) -> None:
    """Show and remove the stage folders that no current result uses, and what killed runs left."""
    from ngraft.pipeline.clean import clean_up

    sizes = clean_up(Path(output), Path(cache), derived, crawl, user_cache, dry_run)
    if as_json:
        print_json({"removed": not dry_run, "bytes": sizes})
        return
    for name, size in sizes.items():
        click.echo(f"{size / 1e6:9.1f} MB  {name}")
    verb = "Would remove" if dry_run else "Removed"
    click.echo(f"{verb} {len(sizes)} folders and files, {sum(sizes.values()) / 1e6:.1f} MB.")


COMMANDS = [adapt, init, run, clean]
