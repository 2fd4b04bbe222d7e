"""The `ngraft` command. Each subcommand imports its libraries when it runs, so --help is quick."""

import gc
import logging
import os
import sys

import click

from ngraft import __version__
from ngraft.cli import align, find, models, pipeline, record, serve, speech, terms, text, transcribe
from ngraft.errors import NgraftError
from ngraft.util.notes import is_not_collected
from ngraft.util.startup import collect_garbage_rarely


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, prog_name="ngraft")
def ngraft() -> None:
    """Teach a speech recogniser the words of your field."""


for module in (pipeline, text, models, transcribe, terms, serve, speech, find, align, record):
    for command in module.COMMANDS:
        ngraft.add_command(command)


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        message = record.getMessage()
        return f"Warning: {message}" if record.levelno >= logging.WARNING else message


def _flush_output() -> None:
    """Raise now if the output cannot be written, and keep Python from trying again as it exits."""
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise


def _describe(error: OSError) -> str:
    place = error.filename or "The output cannot be written"
    return (
        f"{place}: {error.strerror or error}. Check the path, its permissions and the free space."
    )


def main() -> None:
    collect_garbage_rarely()
    handler = logging.StreamHandler()
    log = logging.getLogger("ngraft")
    handler.setFormatter(_Formatter())
    handler.addFilter(is_not_collected)
    log.handlers = [handler]
    log.propagate = False
    log.setLevel(logging.INFO)
    os.environ.setdefault("TOKENIZERS_PARALLELISM", "false")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        try:
            ngraft(prog_name="ngraft")
        finally:
            _flush_output()
    except NgraftError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {_describe(error)}")
    except ModuleNotFoundError as error:  # as after requirements-server.txt
        sys.exit(
            f"Error: This needs the package {error.name}. Install ngraft with its dependencies, "
            "or give a model folder and --decoder parakeet."
        )
    finally:
        gc.freeze()  # or Python takes its modules apart object by object before it exits
