"""The command that serves a recogniser to other programs."""

import os
import signal
from pathlib import Path
from typing import Any

import click

from ngraft.cli.common import (
    encoding_option,
    https_options,
    jobs_option,
    json_option,
    print_json,
    terms_in,
    terms_option,
)
from ngraft.cli.speech import decoder_options
from ngraft.errors import NgraftError


@click.command()
@click.argument("models", nargs=-1)
@decoder_options
@terms_option
@encoding_option
@click.option("--compute-type", help="For Parakeet and faster-whisper. By default int8 on a CPU.")
@click.option(
    "--host", default="127.0.0.1", help="Any but loopback needs a key in $NGRAFT_API_KEY."
)
@click.option("--port", default=8000, type=click.IntRange(0, 65535), help="0 takes a free one.")
@click.option("--queue", default=8, type=click.IntRange(1), help="The most requests under way.")
@click.option("--max-megabytes", default=100, type=click.IntRange(1), help="Of an upload.")
@click.option(
    "--max-minutes", default=120, type=click.FloatRange(0, min_open=True), help="Of its audio."
)
@click.option("--allow-origin", "origins", multiple=True, help="A site whose pages may call it.")
@https_options
@jobs_option
@json_option
def serve(
    models: tuple[str, ...],
    terms: str | None,
    encoding: str | None,
    host: str,
    port: int,
    queue: int,
    max_megabytes: int,
    max_minutes: float,
    origins: tuple[str, ...],
    certificate: Path | None,
    key: Path | None,
    jobs: int,
    as_json: bool,
    **choices: Any,
) -> None:
    """Serve an OpenAI-compatible transcription API. MODELS are results or model folders."""
    from ngraft.speech.loading import load_decoder
    from ngraft.tools.serve.application import application
    from ngraft.tools.serve.guard import KEY_VARIABLE, is_loopback, origin_of
    from ngraft.tools.serve.registry import ModelRegistry
    from ngraft.tools.serve.transcriptions import Limits
    from ngraft.util.startup import collect_garbage_as_usual
    from ngraft.util.web_server import address_of, configured, listen

    api_key = os.environ.get(KEY_VARIABLE, "").strip() or None
    if not (api_key or is_loopback(host)):
        raise NgraftError(
            f"On {host}, other machines can call the server. Put a key for them in ${KEY_VARIABLE}."
        )
    sites = list(map(origin_of, origins))
    with listen(host, port) as listener:
        registry = ModelRegistry(
            models,
            terms,
            lambda model: load_decoder(
                model=model, terms=terms_in(terms, encoding), threads=jobs, **choices
            ),
        )
        limits = Limits(queue, max_megabytes << 20, 60 * max_minutes)
        server = configured(application(registry, limits, api_key, sites), certificate, key, None)
        collect_garbage_as_usual()
        # Uvicorn finishes the requests under way, and then sends the signal again.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: setattr(server, "should_exit", True))
        url = f"{address_of(host, listener, bool(certificate))}/v1"
        names = [model.name for model in registry.models]
        click.echo(f"Serving {', '.join(names)}. Ctrl-C stops. The base URL is:", err=True)
        if as_json:
            print_json({"url": url, "models": names})
        else:
            click.echo(url)
        server.run([listener])


COMMANDS = [serve]
