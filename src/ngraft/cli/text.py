"""Commands for pages and text."""

from typing import Any

import click

from ngraft.cli.common import (
    encoding_options,
    format_options,
    json_option,
    language_option,
    print_lines,
)


@click.command()
@click.argument("file")
@click.option("--tags", help="Take these HTML elements, such as p,span, instead of the main text.")
@encoding_options
@json_option
def extract(
    file: str, tags: str | None, language: str | None, encoding: str | None, as_json: bool
) -> None:
    """Print the text of a page (HTML, PDF, DOCX, subtitles or text), a paragraph per line."""
    from ngraft.sources.extraction import extract_text

    elements = tags.lower().split(",") if tags else None
    print_lines(extract_text(file, language, elements, encoding), as_json)


@click.command()
@click.argument("file")
@language_option("en")
@click.option("--model", help="Follow this language model's case and spelling.")
@click.option("--words", help="A YAML file that adds units, abbreviations and the like.")
@click.option(
    "--kind", type=click.Choice(["prose", "transcripts", "keywords"]), help="By default, guessed."
)
@format_options
@json_option
def normalize(
    file: str,
    language: str,
    model: str | None,
    words: str | None,
    kind: Any,
    form: str,
    column: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Print a file's text as spoken words, a sentence per line."""
    from ngraft.config.loading import read_config
    from ngraft.settings.text import ReadingSettings
    from ngraft.text.normalize.normalizer import Normalizer
    from ngraft.text.passages import read_source, spoken

    orthography = None
    if model:
        from ngraft.lm.infer_orthography import infer_orthography
        from ngraft.lm.io.formats import read_model

        orthography = infer_orthography(read_model(model, language), language)
    normalizer = Normalizer(language, orthography, additions=read_config(words) if words else None)
    passages = read_source(file, language, kind, ReadingSettings(form, column, encoding))
    print_lines((line for lines in spoken(passages, normalizer, file) for line in lines), as_json)


COMMANDS = [extract, normalize]
