"""The readers of plain text, and of transcripts with ids, times or speakers."""

from collections import Counter

from ngraft.text.formats import transcripts
from ngraft.text.formats.account import Account, LeftOut
from ngraft.text.formats.dialogue import read_dialogue
from ngraft.text.formats.layout import run_together
from ngraft.text.formats.source import Source, TextFile
from ngraft.text.formats.utterance_ids import LABEL, mostly, odd_ids


def read_plain(source: Source) -> TextFile:
    lines = source.text.split("\n")
    return TextFile("text", "plain text, with no ids", lines, Account(lines))


def _fields(source: Source, first: int, stop: int | None) -> list[str]:
    return [" ".join(line.split()[first:stop]) for line in source.lines]


def read_kaldi(source: Source) -> TextFile:
    keys = _fields(source, 0, 1)
    are_labels = mostly([key in source.known_ids or LABEL.fullmatch(key) for key in keys])
    unnamed = {
        number
        for (number, _), key in zip(source.numbered, keys, strict=True)
        if are_labels and not any(map(str.isdigit, key)) and key not in source.known_ids
    }
    lines = [(n, f"line-{n} {line}" if n in unnamed else line) for n, line in source.numbered]
    table = transcripts.parse_table(lines, str(source.path))
    guesses = [
        f"{len(unnamed):,} lines, such as line {number}, start with no id, and are taken whole."
        for number in sorted(unnamed)[:1]
    ]
    guesses += (
        f"{key!r} is unlike the other ids, and is taken for one."
        for key in odd_ids([*table])
        if not unnamed
    )
    example = f", such as {next(iter(table))}" if table else ""
    account = Account(source.lines, guesses=guesses, beside=[*table])
    return TextFile(
        "kaldi", f"lines that start with an id{example}", [*table.values()], account, [*table]
    )


def read_trn(source: Source) -> TextFile:
    table = transcripts.parse_trn(source.numbered, str(source.path))
    account = Account(source.lines, beside=[*table])
    return TextFile(
        "trn", "TRN, with an id at each line's end", [*table.values()], account, [*table]
    )


def read_stm(source: Source) -> TextFile:
    segments = transcripts.parse_stm(source.numbered, str(source.path))
    ignored = LeftOut("ignored segments", [each.text for each in segments if each.ignored])
    labels = [word for word in _fields(source, 5, 6) if transcripts.TAG.fullmatch(word)]
    account = Account(_fields(source, 5, None), [ignored], beside=labels)
    lines = [each.text for each in segments if not each.ignored]
    return TextFile("stm", "STM", lines, account, running=True, numbered=source.numbered)


def read_ctm(source: Source) -> TextFile:
    timed = transcripts.parse_ctm(source.numbered, str(source.path))
    channels = Counter(recording for recording, _ in timed)
    # The file that this one is matched with may have words on a channel where this one has none.
    ids = [
        f"{name}-{channel}"
        if channels[name] > 1 or f"{name}-{channel}" in source.known_ids
        else name
        for name, channel in timed
    ]
    lines = [" ".join(word.text for word in words) for words in timed.values()]
    _, others = transcripts.first_alternatives(source.numbered)
    account = Account(_fields(source, 4, 5), [LeftOut("lines of other alternatives", others)])
    return TextFile("ctm", "CTM", lines, account, ids, numbered=source.numbered)


def read_phxstm(source: Source) -> TextFile:
    # The lines are not stripped, because the last column may be empty.
    rows = [line.rpartition("\t") for line in source.text.split("\n") if line.strip()]
    texts = [text.strip() for _, _, text in rows]
    account = Account(source.lines, beside=[fields for fields, _, _ in rows])
    return TextFile(
        "phxstm", "phxstm", texts, account, terms=not any("\t" in n for n in source.lines)
    )


def as_dialogue(lines: list[str], certain: bool = False) -> TextFile | None:
    if not (dialogue := read_dialogue(lines, certain=certain)):
        return None
    account = Account(lines, dialogue.left_out)
    return TextFile("dialogue", "a transcript", run_together(dialogue.lines), account, running=True)
