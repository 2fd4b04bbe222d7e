"""Commands for pages and text."""

import click

from ngraft.cli.common import encoding_hint, json_option, language_option, print_lines


@click.command()
@click.argument("file")
@click.option("--tags", help="Take these HTML elements, such as p,span, instead of the main text.")
@encoding_hint
@json_option
def extract(file: str, tags: str | None, language: str | None, as_json: bool) -> None:
    """Print the text of a page (HTML, PDF, DOCX, subtitles or text), a paragraph per line."""
    from ngraft.web.extraction import extract_text

    print_lines(extract_text(file, language, tags.lower().split(",") if tags else None), as_json)


@click.command()
@click.argument("file")
@language_option("en")
@click.option("--model", help="Follow this language model's case and spelling.")
@json_option
def normalize(file: str, language: str, model: str | None, as_json: bool) -> None:
    """Print a file's text as spoken words, a sentence per line."""
    from ngraft.text.normalize import Normaliser
    from ngraft.text.sources import read_source

    conventions = None
    if model:
        from ngraft.lm.conventions import conventions_of
        from ngraft.lm.formats import read_model

        conventions = conventions_of(read_model(model, language), language)
    normaliser = Normaliser(language, conventions)
    passages = read_source(file, language)
    print_lines((line for passage in passages for line in passage.sentences(normaliser)), as_json)


COMMANDS = [extract, normalize]
