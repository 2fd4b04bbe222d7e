"""A list with a term a line. A line whose structure is not understood is refused."""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ngraft.errors import NgraftError
from ngraft.text.formats.hotwords import NUMBER, split_weights
from ngraft.text.formats.layout import BETWEEN_TERMS
from ngraft.text.formats.tables import TERM_COLUMNS, find_column
from ngraft.text.formats.transcripts import Lines
from ngraft.text.passages import LIST_MARK
from ngraft.text.term_lists.entry import BETWEEN_SOUNDS, Entry, weight_of
from ngraft.util.notes import examples, note

log = logging.getLogger(__name__)
COMMENT = re.compile(r"#+(?:\s|$)|//\s|```|@Version=|personal_ws-")
ENCLOSED = re.compile(r"(\*\*|[`\"'])((?:(?!\1).)+)\1|[“„‘«]()([^“”‘’«»]+)[”“’»]")
ARROW = re.compile(r"\s*(?:[-=]{1,2}>|[→⇒⟶➔➜])\s*")
BACK_ARROW = re.compile(r"\s*(?:<[-=]{1,2}|←)\s*")
DRAGON = re.compile(r"([^\\]+)\\(?:[^\\]*\\)?([^\\]*)")
HUNSPELL = re.compile(r"((?:\\/|[^/\t])+?)(?:/\S*)?(?:\s+[a-z]{2}:.*|\t.*)?")
HUNSPELL_FLAGS = re.compile(r"\S+/[A-Za-z\d,]+")
AFTER_NAME = re.compile(r"(?i)\s*(?:inc|ltd|llc|co|corp|jr|sr|ph\.?d|md|i{2,3}|s\.r\.o|a\.s)\.?")
UNHEADED_ROW = re.compile(rf"[^,]+,[^,]*[^\d,],(?:{NUMBER})")
TIGHT_WEIGHT = re.compile(rf"\D:{NUMBER}$")
STRUCTURE = re.compile(
    r"[|=<>{}\[\]\\\"“”\t→←]|: |：|\s[-–—/]+\s|\s[(（]|\s#\s|\s/\S+/$|(?: [A-Z]{1,2}[012])\b.*[012]"
)
HEADER = "start the file with the header term, sounds_like, weight"


def _refusal(name: str, number: int, line: str, cause: str) -> NgraftError:
    return NgraftError(
        f"{name}: line {number}, {line[:60]!r}, {cause}. Give a term a line, or `misheard -> "
        f"wanted`, or {HEADER}: a table's terms are taken as they stand."
    )


def _bare(text: str) -> str:
    text = text.strip().rstrip(",;")
    enclosed = ENCLOSED.fullmatch(text)
    return enclosed[2] or enclosed[4] if enclosed else text


def oriented(pairs: Sequence[Sequence[str]], name: str) -> list[Entry]:
    """Return the entries of pairs with no arrow. The side that has the capitals has the terms."""
    marked = (sum(not pair[side].islower() for pair in pairs) for side in (0, 1))
    side = 0 if next(marked) > next(marked) else 1
    for pair in pairs:
        short, long = sorted(pair, key=len)
        if len(short) > 1 and "".join(word[0] for word in long.split()).upper() == short:
            raise NgraftError(
                f"{name}: {long[:60]!r} seems to explain {short!r}, and would be replaced. List "
                f"the terms alone, or {HEADER}."
            )
    if pairs:
        note(
            f"{name}: took {pairs[0][side]!r} for a term, and {pairs[0][1 - side]!r} for its sound."
        )
    return [Entry(pair[side], tuple(BETWEEN_SOUNDS.split(pair[1 - side]))) for pair in pairs]


def _pair(line: str) -> Entry | None:
    for sides in (ARROW.split(line), BACK_ARROW.split(line)[::-1]):
        if len(sides) == 2:
            heard, wanted = sides
            return Entry(_bare(wanted), tuple(map(_bare, BETWEEN_SOUNDS.split(heard))))
    dragon = DRAGON.fullmatch(line)
    return Entry(dragon[1], (dragon[2],)) if dragon else None


def _is_hunspell(lines: Sequence[str], name: str) -> bool:
    has_flags = any(map(HUNSPELL_FLAGS.fullmatch, lines))
    is_counted = bool(lines[1:]) and lines[0].isdecimal()
    is_named = name.lower().endswith(".dic")
    return (is_counted and (has_flags or is_named)) or (is_named and has_flags)


def _from_hunspell(lines: Sequence[str]) -> Iterator[Entry]:
    for line in lines[lines[0].isdecimal() :]:
        if (word := HUNSPELL.fullmatch(line)) and not line.startswith("*"):  # a forbidden word
            yield Entry(word[1].replace("\\/", "/"))


def _terms_in(line: str, are_lists: bool) -> list[str] | None:
    """Return a line's terms, or None if it has columns."""
    parts = BETWEEN_TERMS.split(line.rstrip(",;"))
    if len(parts) == 2 and (AFTER_NAME.fullmatch(parts[1]) or _bare(line) != line.rstrip(",;")):
        return [line]
    has_columns = UNHEADED_ROW.fullmatch(line) or (parts[1:] and not are_lists)
    return None if has_columns or (len(parts) == 2 and "\t" in line) else parts


def _are_lists(lines: Sequence[str]) -> bool:
    """Whether separators stand between terms. Rows of columns would be of one width."""
    widths = Counter(len(BETWEEN_TERMS.split(line.rstrip(",;"))) for line in lines)
    is_prose = all(", " in line or "、" in line for line in lines)
    return len(lines) == 1 or (max(widths, default=0) > 2 and (len(widths) > 1 or is_prose))


def from_lines(given: Lines, name: str, is_field: bool = False) -> Iterator[Entry]:
    """In a request's field, a comma always stands between terms, and a number is never bare."""
    rows = [(number, LIST_MARK.sub("", line.strip())) for number, line in given if line.strip()]
    if comments := Counter(line for _, line in rows if COMMENT.match(line)):
        note(f"{name}: left out {comments.total():,} comments: {examples(comments)}.")
        rows = [row for row in rows if row[1] not in comments]
    if has_heading := not is_field and find_column([t for _, t in rows[:1]], TERM_COLUMNS) == 0:
        note(f"{name}: took {rows.pop(0)[1]!r} for a heading.")
    lines = [line for _, line in rows]
    if _is_hunspell(lines, name):
        yield from _from_hunspell(lines)
        return
    are_lists = is_field or _are_lists(lines)
    are_equations = all("=" in line for line in lines)
    equations = []
    weighted = split_weights(lines, bare=not (has_heading or is_field))
    for (number, whole), (line, weight) in zip(rows, weighted, strict=True):
        pair = _pair(line)
        if line.count("=") == 1 and (are_equations or " = " in line) and not pair:
            equations.append(list(map(_bare, line.split("="))))
            continue
        if (terms := [pair.term] if pair else _terms_in(line, are_lists)) is None:
            raise _refusal(name, number, whole, "has columns, and no header names them")
        for term in map(_bare, terms):
            if found := STRUCTURE.search(term):
                raise _refusal(name, number, whole, f"has {found[0].strip()!r}, which is unclear")
            yield Entry(term, pair.sounds_like if pair else (), weight_of(weight, term, name))
    yield from oriented([pair for pair in equations if all(pair)], name)
    tight = (t for t, (_, w) in zip(lines, weighted, strict=True) if w and TIGHT_WEIGHT.search(t))
    if doubtful := Counter(tight):
        log.warning(
            f"{name}: took the number in {examples(doubtful)} for a weight. If it belongs to the "
            f"term, {HEADER}."
        )
