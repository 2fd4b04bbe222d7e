"""The commands that make and improve a glossary, and show what it changed."""

from dataclasses import asdict
from pathlib import Path

import click

from ngraft.cli.common import (
    encoding_option,
    jobs_option,
    json_option,
    language_option,
    output_option,
    print_json,
    print_lines,
    refuse_overwriting,
)
from ngraft.settings.text import TextFormat
from ngraft.util.notes import note
from ngraft.util.plurals import counted

EXISTING = click.Path(exists=True, path_type=Path)


@click.command()
@click.argument("documents", nargs=-1, required=True, type=EXISTING)
@click.option("-o", "--output", help="The glossary. If it exists, only new names are added.")
@language_option(None, "ISO 639-1 code. Else detected.")
@click.option("--most", type=click.IntRange(1, 20_000), default=300, help="Names to list.")
@encoding_option
@jobs_option
@json_option
def terms(
    documents: tuple[Path, ...],
    output: str | None,
    language: str | None,
    most: int,
    encoding: str | None,
    jobs: int,
    as_json: bool,
) -> None:
    """List the names and terms of some documents that a recogniser is likely to miss."""
    from ngraft.text.glossary_file import GlossaryFile
    from ngraft.tools.terms import add_names, names_in, read_documents

    refuse_overwriting(output, *map(str, documents))
    glossary = GlossaryFile(Path(output)) if output else None
    texts = read_documents(documents, language, TextFormat(encoding=encoding), jobs)
    others = [text for text in texts if not output or Path(text.source) != Path(output)]
    names = names_in(others, language, most)
    if glossary:
        added = counted(add_names(names, glossary), "name")
        note(f"{output}: added {added} from {counted(len(others), 'document')}.")
    if as_json:
        print_json(list(map(asdict, names)))
    elif not output:
        print_lines((name.term for name in names), False)


@click.command()
@click.argument("folder", type=EXISTING)
@click.option("--terms", required=True, help="The glossary to add to. It is made if need be.")
@json_option
def learn(folder: Path, terms: str, as_json: bool) -> None:
    """Add the names that were corrected in a folder of `transcribe -o` to a glossary."""
    from ngraft.speech.output.reading import read_output_folder
    from ngraft.text.glossary_file import GlossaryFile
    from ngraft.tools.learn import learn

    transcripts = read_output_folder(folder)
    changes = learn(transcripts, GlossaryFile(Path(terms)))
    print_lines(changes, as_json)
    edited = counted(sum(bool(each.edited) for each in transcripts), "edited transcript")
    note(f"{terms}: {counted(len(changes), 'change')} from {edited}.")


@click.command()
@click.argument("before", type=EXISTING)
@click.argument("after", type=EXISTING)
@output_option
@json_option
def compare(before: Path, after: Path, output: str, as_json: bool) -> None:
    """Write a page of what changed between two folders of `transcribe -o`, by term."""
    from ngraft.report.compare import compare_folders

    comparison = compare_folders(before, after, Path(output))
    if as_json:
        print_json([{"term": each.words, "before": each.earlier} for each in comparison.terms])
    note(f"{output}: {counted(len(comparison.changes), 'changed utterance')}.")


COMMANDS = [terms, learn, compare]
