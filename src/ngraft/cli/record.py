"""The command that serves the recording page."""

import secrets
from contextlib import suppress
from pathlib import Path

import click

from ngraft.cli.common import (
    format_options,
    https_options,
    json_option,
    language_option,
    print_json,
)
from ngraft.errors import NgraftError
from ngraft.settings.text import ReadingSettings


@click.command()
@click.argument("text", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(path_type=Path),
    help="The Kaldi folder to fill.",
)
@language_option("en")
@format_options
@click.option("--host", default="127.0.0.1", help="0.0.0.0 lets other devices in.")
@click.option(
    "--port",
    default=8731,
    type=click.IntRange(0, 65535),
    help="Keep it the same: browsers keep unsent takes per port.",
)
@https_options
@json_option
def record(
    text: Path,
    output: Path,
    language: str,
    form: str,
    column: str | None,
    encoding: str | None,
    host: str,
    port: int,
    certificate: Path | None,
    key: Path | None,
    as_json: bool,
) -> None:
    """Serve a page on which people read TEXT aloud. TEXT may be a results folder."""
    from ngraft.tools.record import server
    from ngraft.tools.record.prompts import read_prompts
    from ngraft.tools.record.takes import Takes, check_folder
    from ngraft.util.locks import if_alone
    from ngraft.util.web_server import address_of, configured, listen

    sentences = read_prompts(text, language, ReadingSettings(form, column, encoding))
    check_folder(output)
    with listen(host, port) as listener, if_alone(output / ".lock") as alone:
        if not alone:
            raise NgraftError(f"{output}: another server is filling it. Use that one's link.")
        takes = Takes(output, sentences)
        secret = secrets.token_urlsafe(16)
        serving = configured(server.application(takes, secret, language), certificate, key, 3)
        link = f"{address_of(host, listener, bool(certificate))}/{secret}/"
        if not certificate and host not in ("127.0.0.1", "localhost", "::1"):
            click.echo(
                "Warning: browsers give a microphone only over HTTPS. Add --certificate.", err=True
            )
        click.echo(
            f"Sentences: {len(sentences):,}. Takes: {len(takes):,}. Ctrl-C stops. Open:",
            err=True,
        )
        if as_json:
            print_json({"link": link})
        else:
            click.echo(link)
        with server.watching(takes), suppress(KeyboardInterrupt):
            serving.run([listener])
    click.echo(f"Takes in {output}: {len(takes):,}. Give that folder as evaluate.audio.", err=True)


COMMANDS = [record]
