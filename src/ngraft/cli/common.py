"""Options and output that the commands share."""

import json
import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from ngraft.errors import NgraftError
from ngraft.settings.text import TEXT_FORMATS, TextFormat
from ngraft.util.threads import usual_threads

Number = TypeVar("Number", int, float)


def _language(
    _context: click.Context, _parameter: click.Parameter, value: str | None
) -> str | None:
    if value in (None, "en"):
        return value
    if value and _context.command.name in ("transcribe", "serve"):
        return value  # the decoder also reads `auto`, and the script in `zh-TW`
    from ngraft.text.languages import language_code

    return language_code(value or "")


def language_option(default: str | None, description: str = "ISO 639-1 code.") -> Any:
    return click.option("-l", "--language", default=default, callback=_language, help=description)


json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
terms_option = click.option(
    "--terms", help="A glossary: a term a line, or a table of term, sounds_like and weight."
)
output_option = click.option("-o", "--output", required=True, help="The file to write.")
encoding_option = click.option("--encoding", help="Of the text, such as cp1250. Else detected.")


def encoding_options(command: Any) -> Any:
    """Add the arguments `language` and `encoding`."""
    language = language_option(None, "ISO 639-1 code, which helps to detect an encoding.")
    return language(encoding_option(command))


def terms_in(path: str | None, encoding: str | None) -> Any:
    """Return the glossary's entries if its encoding is named, and else its path."""
    from ngraft.text.glossary import read_glossary

    return read_glossary(path, None, TextFormat(encoding=encoding)) if path and encoding else path


def numbers(text: str, kind: Callable[[str], Number], option: str) -> list[Number]:
    try:
        return [kind(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise click.BadParameter("give numbers separated by commas", param_hint=option) from None


def refuse_overwriting(output: str | None, *inputs: str | None) -> None:
    if output and os.path.realpath(output) in map(os.path.realpath, filter(None, inputs)):
        raise NgraftError(f"{output}: this would overwrite an input. Choose another name.")


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))


def print_lines(lines: Iterable[str], as_json: bool) -> None:
    if as_json:
        print_json(list(lines))
    else:
        sys.stdout.writelines(f"{line}\n" for line in lines)


def format_options(command: Any) -> Any:
    """Adds the arguments `form`, `column` and `encoding`."""
    command = encoding_option(command)
    choices = click.Choice(TEXT_FORMATS, case_sensitive=False)
    about = "What the text is. kaldi: each line starts with an id. text: all of it is words."
    command = click.option("--column", help="The name or number of a table's text column.")(command)
    return click.option("--format", "form", type=choices, default="auto", help=about)(command)


def https_options(command: Any) -> Any:
    """Add the arguments `certificate` and `key`."""
    pem = click.Path(exists=True, dir_okay=False, path_type=Path)
    command = click.option("--key", type=pem, help="The certificate's private key.")(command)
    return click.option("--certificate", type=pem, help="A PEM file, for HTTPS.")(command)


def _channel(_context: click.Context, _parameter: click.Parameter, value: str) -> str:
    value = {"left": "1", "a": "1", "right": "2", "b": "2"}.get(value.lower(), value.lower())
    if value not in ("auto", "mix", "each") and not (value.isdecimal() and int(value)):
        raise click.BadParameter("give auto, mix, each, or a number from 1")
    return value


channel_option = click.option(
    "--channel",
    default="auto",
    callback=_channel,
    help="A number from 1, mix, or each. auto decodes channels apart if their speakers differ.",
)


def _jobs(_context: click.Context, _parameter: click.Parameter, value: int | None) -> int:
    return value or usual_threads()


jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1),
    callback=_jobs,
    help="By default $OMP_NUM_THREADS, or one per core up to 8.",
)
