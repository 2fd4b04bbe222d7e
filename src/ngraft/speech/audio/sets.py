"""Transcribed audio sets: Kaldi folders, STM, tables, manifests, or audio with text beside it."""

import logging
import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.speech.audio.channels import speakers
from ngraft.speech.audio.clips import MIX, Clip, audio_files, channel_count
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.names import distinct, recording_names
from ngraft.speech.audio.suffixes import AUDIO_SUFFIXES, TRANSCRIPT_SUFFIXES
from ngraft.text.encoding.decoding import read_lines
from ngraft.text.formats.detection import read_text_file
from ngraft.text.formats.tables import AUDIO_COLUMNS, ID_COLUMNS, TABLE_SUFFIXES
from ngraft.text.formats.transcripts import parse_stm, parse_table
from ngraft.util.files import PathLike, by_name, files_below, inner_suffix
from ngraft.util.hashing import content_digests, fingerprint
from ngraft.util.notes import examples, note

log = logging.getLogger(__name__)
LISTING_SUFFIXES = (".stm", ".jsonl", ".json", *TABLE_SUFFIXES)
CHANNELS = {"a": 0, "1": 0, "b": 1, "2": 1}


@dataclass(frozen=True)
class Utterance:
    id: str
    clip: Clip
    text: str
    recording: str = ""  # its name in STM and CTM files
    channel: str | None = None  # as its STM names it
    below: str | None = None  # a plain file's path, below the folder that was given


def _named(utterances: list[Utterance]) -> list[Utterance]:
    """Give names to those that have none yet, and make all ids distinct."""
    names = recording_names(u.clip.source for u in utterances if not u.recording)
    named = [replace(u, recording=u.recording or names[u.clip.source]) for u in utterances]
    ids = distinct([utterance.id or utterance.recording for utterance in named])
    return [replace(utterance, id=key) for utterance, key in zip(named, ids, strict=True)]


def _beside(listing: Path, given: str) -> str:
    """Resolve a relative path from the file that lists it, or else from the working directory."""
    near = listing.parent / Path(given).expanduser()
    return str(near if near.exists() or not Path(given).exists() else Path(given).absolute())


def _span(start: float, end: float | None, where: str) -> tuple[float, float | None]:
    if not 0 <= start <= (start if end is None else end) < 1e9:
        raise NgraftError(f"{where}: the times {start} to {end} are impossible. Correct them.")
    return start, end


def _kaldi(
    folder: Path, language: str | None, allow_commands: bool, untranscribed: bool = False
) -> list[Utterance]:
    def table(name: str) -> dict[str, str]:
        return parse_table(read_lines(folder / name, language), str(folder / name))

    recordings = table("wav.scp")
    if not allow_commands and any(value.endswith("|") for value in recordings.values()):
        raise NgraftError(
            f"{folder / 'wav.scp'}: it holds shell commands, which are not run unasked. If you "
            "trust them, set evaluate.allow_commands, or pass --allow-commands."
        )
    spans: dict[str, tuple[str, float, float | None]] = {key: (key, 0, None) for key in recordings}
    if (folder / "segments").exists():
        spans = {}
        for key, value in table("segments").items():
            where = f"{folder / 'segments'}, {key}"
            try:
                recording, start, end, *_ = value.split()
                times = _span(float(start), None if float(end) == -1 else float(end), where)
            except ValueError as error:
                raise NgraftError(f"{where}: write `utterance recording begin end`.") from error
            spans[key] = (recording, *times)
    texts = dict.fromkeys(spans, "") if untranscribed else table("text")
    utterances = []
    for key, text in texts.items():
        if key in spans and (source := recordings.get(spans[key][0])):
            command = source.endswith("|")
            source = source[:-1] if command else _beside(folder / "wav.scp", source)
            recording, begin, finish = spans[key]
            clip = Clip(source, begin, finish, is_command=command)
            utterances.append(Utterance(key, clip, text, recording))
    if missing := len(texts) - len(utterances):
        log.warning(f"{folder}: {missing} utterances of `text` have no audio in wav.scp.")
    return utterances


def _stm(path: Path, language: str | None) -> list[Utterance]:
    segments = [s for s in parse_stm(read_lines(path, language), str(path)) if not s.ignored]
    folder = path.parent.parent if path.parent.name == "stm" else path.parent
    # The nearest file of each name wins.
    found = sorted(files_below(folder), key=lambda file: -len(file.parts))
    files = {file.stem: file for file in found if file.suffix.lower() in AUDIO_SUFFIXES}
    utterances = []
    for segment in segments:
        source = str(files.get(segment.recording) or path.parent / segment.recording)
        start, end = _span(segment.start, segment.end, f"{path}, {segment.recording}")
        utterance = Utterance(
            id=f"{segment.recording}-{segment.channel}-{segment.start:09.2f}-{segment.end:09.2f}",
            clip=Clip(source, start, end, channel=CHANNELS.get(segment.channel.lower())),
            text=segment.text,
            recording=segment.recording,
            channel=segment.channel,
        )
        utterances.append(utterance)
    return utterances


def _listed_audio(listing: Path, given: str) -> str:
    """Return the path of a listed audio file.

    Common Voice keeps its files in clips/, and LJ Speech names those of wavs/ by their stems.
    """
    places = (listing.parent / f for f in (f"clips/{given}", f"wavs/{given}.wav"))
    near = _beside(listing, given.replace("\\", "/"))
    return near if Path(near).exists() else str(next(filter(Path.exists, places), near))


def _listing(path: Path, language: str | None) -> list[Utterance]:
    """Read the utterances of a table or a JSON manifest."""
    is_table = inner_suffix(path) in TABLE_SUFFIXES
    found = read_text_file(path, language, TextFormat("table" if is_table else "json"))
    table = found.table
    if not table or not (files := table.named(AUDIO_COLUMNS) or found.ids):
        raise NgraftError(f"{path}: it names no audio. Give each row `audio_filepath` and `text`.")
    none = [""] * len(files)
    starts = table.named(["offset", "start"]) or none
    lengths = table.named(["duration"]) or none
    columns = (
        files,
        found.lines,
        table.named(ID_COLUMNS) or none,
        starts,
        lengths,
        table.named(["end"]) or none,
    )
    utterances = []
    for (number, _), (file, text, key, start, length, end) in zip(
        table.rows, zip(*columns, strict=True), strict=True
    ):
        where = f"{path}, row {number}"
        try:
            first, seconds, last = (float(v.replace(",", ".") or 0) for v in (start, length, end))
        except ValueError:
            raise NgraftError(f"{where}: a time is not a number. Give it in seconds.") from None
        if not file:
            raise NgraftError(f"{where}: it names no audio. Give it `audio_filepath`.")
        span = _span(first, last or (first + seconds if start and seconds else None), where)
        utterances.append(Utterance(key, Clip(_listed_audio(path, file), *span), text))
    return utterances


def _pairs(path: Path, language: str | None) -> list[Utterance]:
    utterances = []
    lacking = Counter[str]()
    for file in audio_files([path]):
        suffixes = (case for suffix in TRANSCRIPT_SUFFIXES for case in (suffix, suffix.upper()))
        if script := next(filter(Path.exists, map(file.with_suffix, suffixes)), None):
            lines = read_text_file(script, language, known_ids=[file.stem]).lines
            utterances.append(Utterance("", Clip(str(file)), " ".join(" ".join(lines).split())))
        else:
            lacking[file.name] += 1
    if utterances and lacking:
        log.warning(
            f"{path}: {lacking.total()} recordings have no .txt beside them: {examples(lacking)}."
        )
    return utterances


def _listing_in(folder: Path) -> Path | None:
    """Return the one file that lists a folder's clips, if it has one."""
    if (folder / "clips").is_dir():
        splits = (folder / name for name in ("test.tsv", "validated.tsv"))
        if split := next(filter(Path.exists, splits), None):
            note(f"{folder}: read as Common Voice, by {split.name}. Name a .tsv for another split.")
            return split
    listings = [
        path for pattern in ("*.stm", "*.jsonl", "metadata.csv") for path in folder.glob(pattern)
    ]
    return listings[0] if len(listings) == 1 else None


def read_set(
    source: PathLike, language: str | None = None, allow_commands: bool = False
) -> list[Utterance]:
    path = Path(source).absolute()
    if (path / "wav.scp").exists():
        utterances = _kaldi(path, language, allow_commands)
    elif path.is_dir() and (listing := _listing_in(path)):
        return read_set(listing, language)
    elif path.is_dir() or path.suffix.lower() in AUDIO_SUFFIXES:
        utterances = _pairs(path, language)
    else:
        utterances = (_stm if inner_suffix(path) == ".stm" else _listing)(path, language)
    if not utterances:
        raise NgraftError(
            f"{source}: no transcribed audio. Give a Kaldi or Common Voice folder, an STM file, a "
            "table or JSONL manifest, or audio files with .txt files beside them."
        )
    return _named(utterances)


def _by_channel(utterance: Utterance, channel: str) -> list[Utterance]:
    """Return an utterance per chosen channel. `channel` is auto, mix, each, or a number from 1."""
    clip = utterance.clip
    if channel == "auto" and clip.channel is not None:
        return [utterance]
    try:
        count = channel_count(clip)
        chosen = {"mix": [MIX], "each": range(count)}.get(channel) or (
            speakers(clip) if channel == "auto" else [int(channel) - 1]
        )
    except BadAudio:
        return [utterance]  # whoever reads it reports it, and goes on
    if max(chosen) >= count:
        raise NgraftError(
            f"{clip.source}: it has no channel {channel}, only {count}. Choose another."
        )
    if count == 1:
        return [utterance]
    if channel == "auto" and len(chosen) > 1:
        note(f"{clip.source}: its channels hold different speakers, so each is decoded apart.")
    suffix = "-{}" if len(chosen) > 1 else ""
    return [
        replace(utterance, id=utterance.id + suffix.format(n + 1), clip=replace(clip, channel=n))
        for n in chosen
    ]


def utterances_in(
    sources: Iterable[PathLike],
    language: str | None = None,
    allow_commands: bool = False,
    channel: str = "auto",
) -> list[Utterance]:
    """Return the utterances of audio sets, and one for each other file or speaker's channel."""
    listed: list[Utterance] = []
    files: dict[Path, Path] = {}
    for source in map(Path, sources):
        if (source / "wav.scp").exists():
            listed += _kaldi(source, language, allow_commands, untranscribed=True)
        elif inner_suffix(source) in LISTING_SUFFIXES or (
            (source / "clips").is_dir() and _listing_in(source)
        ):
            listed += read_set(source, language)
        else:
            root = source if source.is_dir() else source.parent
            for file in audio_files([source]):
                files.setdefault(file, file.relative_to(root))
    whole = _named([Utterance("", Clip(str(f)), "", below=str(files[f])) for f in files])
    if channel != "auto":  # otherwise a set's utterances keep their ids, and the decoder chooses
        whole = listed + whole
        listed = []
    return _named(
        listed + [part for utterance in whole for part in _by_channel(utterance, channel)]
    )


def set_digest(source: str, language: str, allow_commands: bool) -> str:
    """Identify a set by its text and its audio, wherever it lies. This also finds its mistakes."""
    utterances = read_set(source, language, allow_commands)
    sources = list(dict.fromkeys(utterance.clip.source for utterance in utterances))
    files = [each for each in sources if Path(each).is_file()]
    digests = dict(zip(files, content_digests(files), strict=True))
    located = (
        replace(u, clip=replace(u.clip, source=digests.get(u.clip.source, u.clip.source)))
        for u in utterances
    )
    # A file that is missing is named by its path, which starts at the working directory.
    return fingerprint(repr(list(located)).replace(os.getcwd(), ""))


def named_sets(
    sources: Iterable[Path], language: str, allow_commands: bool
) -> dict[str, list[Utterance]]:
    return {n: read_set(path, language, allow_commands) for n, path in by_name(sources).items()}
