"""The command that aligns audio with text."""

import click

from ngraft.cli.common import (
    encoding_option,
    json_option,
    language_option,
    print_json,
    refuse_overwriting,
)
from ngraft.cli.speech import device_option, lexicon_option
from ngraft.settings.text import TEXT_FORMATS


@click.command()
@click.argument("audio", nargs=-1, required=True)
@click.argument("text")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    help="A .ctm, .TextGrid, .srt, .vtt, .json or .html file, or a Kaldi folder/. Repeat for more.",
)
@click.option("--decoder", default="pocketsphinx", help="Or pocketsphinx:FOLDER, ctc:MODEL.")
@lexicon_option
@language_option("en")
@device_option
@click.option(
    "--method",
    type=click.Choice(["model", "rules", "pauses", "trained"]),
    help="By default, the first of these that the language allows. trained goes on from it.",
)
@click.option("--rules", help="Letter-to-phone rules, for a language with no acoustic model.")
@click.option("--channel", type=click.IntRange(1), help="By default, all are mixed.")
@click.option("--format", "form", type=click.Choice(TEXT_FORMATS), default="auto", help="Of TEXT.")
@encoding_option
@json_option
def align(
    audio: tuple[str, ...],
    text: str,
    outputs: tuple[str, ...],
    decoder: str,
    lexicon: str | None,
    language: str,
    device: str,
    method: str | None,
    rules: str | None,
    channel: int | None,
    form: str,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Find when each sentence and word of TEXT is spoken in a long recording, of one file or
    several.
    """
    from ngraft.tools.align.aligner import align_audio, choose_method
    from ngraft.tools.align.output import as_record, output_format, summary_lines, write_alignment

    if not outputs and not as_json:
        raise click.UsageError("Give -o with a file to write, or --json.")
    method = choose_method(method, language, decoder, rules)
    for output in outputs:
        output_format(output, method)
        refuse_overwriting(output, text, *audio, lexicon, rules)
    alignment = align_audio(
        audio,
        text,
        language=language,
        method=method,
        decoder=decoder,
        lexicon=lexicon,
        rules=rules,
        channel=channel,
        text_format=form,
        encoding=encoding,
        device=device,
    )
    click.echo("\n".join(summary_lines(alignment)), err=True)
    for output in outputs:
        write_alignment(alignment, output)
    if as_json:
        print_json(as_record(alignment))


COMMANDS = [align]
