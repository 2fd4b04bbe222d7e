"""Reading lexicons as toolkits and spreadsheets write them."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, takewhile
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.speech.lexicon.lexicon import Lexicon, headword
from ngraft.text.encoding.decoding import MAX_TEXT_BYTES, read_text
from ngraft.text.formats import tables
from ngraft.text.formats.tables import Row
from ngraft.util.files import PathLike, inner_suffix, read_bytes
from ngraft.util.notes import examples, note
from ngraft.util.paths import lexicon_path

log = logging.getLogger(__name__)
FIELD_SEPARATOR = re.compile(r"[ \t]+")
BEYOND_SPACES = re.compile(r"[\0-\t\v-\x1f#;]")
PROBABILITY = re.compile(r"\d*[.,]?\d+(?:[eE]-?\d+)?")
DECIMAL = re.compile(r"[01][.,]\d+")
PHONE_COLUMNS = ("pronunciation", "phones", "phonemes", "ipa", "arpabet")
PHONE_HEADER = re.compile(
    rf'[\t,;|] ?"?(?:{"|".join(PHONE_COLUMNS)})s?"?[ ]*(?:[\t,;|]|$)', re.I | re.M
)
QUOTED = re.compile(r'\s*(?:sep=|"[^"\n]+"[\t,;])')
# The apostrophe that stops a spreadsheet from reading a cell as a formula.
TEXT_MARK = re.compile(r"^'(?=[=+\-@])")
# Sphinx or Kaldi refuses a lexicon with one of these.
NOT_WORDS = ("<s>", "</s>", "<sil>", "<eps>", "#0")


def _table_rows(path: Path, text: str | None) -> list[Row] | None:
    """The entries of a lexicon that is a table, such as a corrected new_words.tsv; else None."""
    if text is None:
        sheets = tables.sheet_rows(read_bytes(path, MAX_TEXT_BYTES), path)
        rows = [row for sheet in sheets for row in sheet]
    elif (
        inner_suffix(path) in tables.TABLE_SUFFIXES
        or PHONE_HEADER.search(text[:2000])
        or QUOTED.match(text)
    ):
        rows = tables.text_rows(text, PHONE_COLUMNS)
    else:
        return None
    if table := tables.with_header(rows, PHONE_COLUMNS):
        pairs = zip(
            table.named(tables.TEXT_COLUMNS) or table.cells(0),
            table.named(PHONE_COLUMNS) or [],
            strict=True,
        )
        rows = [(n, [*pair]) for (n, _), pair in zip(table.rows, pairs, strict=True) if all(pair)]
    elif text is not None and all(len(cells) == 1 for _, cells in rows):
        return [(number, cells[0].split()) for number, cells in rows]
    elif titles := list(takewhile(lambda row: sum(map(bool, row[1])) == 1, rows[:-1])):
        note(f"{path}: its first {len(titles)} rows have no phones, and are taken for a title.")
        rows = rows[len(titles) :]
    tidy = ((n, [TEXT_MARK.sub("", cell) for cell in cells]) for n, cells in rows)
    return [(n, [word, *" ".join(rest).split()]) for n, (word, *rest) in tidy]


def _plain_rows(text: str) -> Iterator[Row]:
    if text.isascii() and not BEYOND_SPACES.search(text):  # the usual case, and much quicker
        yield from (row for row in enumerate(map(str.split, text.split("\n")), 1) if row[1])
        return
    lines = [
        (n, s)
        for n, line in enumerate(text.split("\n"), 1)
        if (s := line.strip(" \t")) and not s.isspace()
    ]
    # Where a tab ends the headword, a space does not.
    tabbed = 2 * sum("\t" in line for _, line in lines[:1000]) > len(lines[:1000])
    for number, line in lines:
        if not line.startswith((";;", "##", "# ")):
            line = line.partition(" # ")[0].partition("\t#")[0].rstrip(" \t")
            if tabbed and "\t" in line:
                head, _, rest = line.partition("\t")
                yield number, [head.strip(" "), *FIELD_SEPARATOR.split(rest.strip(" \t"))]
            else:
                yield number, FIELD_SEPARATOR.split(line)


def _odd_phones(rows: list[Row], name: PathLike) -> None:
    """Warn of phones that are unlike the rest: a slip, or the second word of a phrase."""
    counts = Counter(chain.from_iterable(row[1:] for _, row in rows))
    total = counts.total()

    def style(phone: str) -> tuple[bool, bool]:
        return phone.isascii() and phone.islower(), phone[-1].isdigit()

    styles = Counter[tuple[bool, bool]]()
    for phone, count in counts.items():
        styles[style(phone)] += count
    odd = {
        phone
        for phone, count in counts.items()
        if styles[style(phone)] <= min(total / 10, 3 + total / 2000)
        or (count == 1 and total > 5000)
    } - {row[-1] for _, row in rows if row[0][0] in "<[!+"}
    occurrences = [(n, row[0], p) for n, row in rows for p in row[1:] if p in odd] if odd else []
    if occurrences:
        places = "; ".join(f"line {n}: {phone!r} in {word!r}" for n, word, phone in occurrences[:3])
        log.warning(
            f"{name}, {places}: unlike the other phones ({len(occurrences)} such). Correct them; a "
            "phrase needs a tab before its phones."
        )


def read_lexicon(source: PathLike, language: str | None = None) -> Lexicon:
    """Read a lexicon in Sphinx's, Kaldi's or MFA's format.

    `source` may also be a table such as new_words.tsv, or `pocketsphinx:en-us`.
    """
    path = lexicon_path(source)
    text = None if inner_suffix(path) in tables.SHEET_SUFFIXES else read_text(path, language)
    rows = _table_rows(path, text) or list(_plain_rows(text or ""))
    numeric = [len(row) > 2 and bool(PROBABILITY.fullmatch(row[1])) for _, row in rows[:1000]]
    weighted = sum(numeric) > 0.9 * len(numeric)
    lexicon = Lexicon()
    phrases = Counter[str]()
    for number, row in rows:
        probability = 1.0
        if len(row) > 1 and (weighted or (row[1][0].isdigit() and DECIMAL.fullmatch(row[1]))):
            given = row.pop(1)
            probability = float(given.replace(",", ".")) if PROBABILITY.fullmatch(given) else 0
            if not 0 < probability <= 1:
                raise NgraftError(
                    f"{source}, line {number}: {given!r} is not a probability above 0 and up to "
                    "1. Write `word probability phones` on every line, or on none."
                )
            if len(row) > 4 and all(map(PROBABILITY.fullmatch, row[1:4])):
                del row[1:4]  # the probabilities of silence around the word
        word, *phones = row
        if word.lower() in NOT_WORDS:
            continue
        if not phones:
            raise NgraftError(
                f"{source}, line {number}: {word[:40]!r} has no phones. Write `word PH O N ES`."
            )
        if " " in word:
            phrases[word] += 1
            word = "_".join(word.split(" "))
        lexicon.add(headword(word), tuple(phones), probability)
    if not lexicon.entries:
        raise NgraftError(f"{source}: the lexicon has no entries. Write `word PH O N ES` per line.")
    if phrases:
        note(f"{source}: {len(phrases):,} phrases are joined with _: {examples(phrases)}.")
    _odd_phones([row for row in rows if len(row[1]) > 1], source)
    return lexicon
