"""Where a line of text may be broken, and how wide it is on a screen."""

from functools import cache
from itertools import accumulate, pairwise

import budoux
import regex
from wcwidth import iter_graphemes, iter_line_breaks, width

from ngraft.text.everyday import UNLISTED, ZIPF_OF_CERTAINTY, EverydayWords
from ngraft.text.normalize.letters import chinese_converter
from ngraft.text.scripts import HAN, KANA_CHARACTER, UNSPACED

THAI = regex.compile(r"\p{Thai}")
INSIDE_UNSPACED = regex.compile(rf"(?<=[{UNSPACED}\d\p{{Pe}}\p{{Pf}}])[{UNSPACED}]")
BETWEEN_LETTERS = regex.compile(rf"(?<=[{UNSPACED}\p{{Pe}}\p{{Pf}}])(?!\p{{M}})[{UNSPACED}]")
# Unicode would also break at a hyphen or a slash, and between Korean syllables.
AT_GAP = regex.compile(
    rf"(?<=[\s\u200b]|[{UNSPACED}]\p{{P}}*|[，。！？；：、])|\p{{P}}*[{UNSPACED}]"
)
HAN_RUN = regex.compile(f"[{HAN}]{{1,200}}")
CLAUSE_MARKS = tuple(",;:?!，。、；：？！")
WORTH_OF_MARK = 12  # in columns
MAX_CHINESE_WORD = 4
PARSERS = {"ja": budoux.load_default_japanese_parser, "th": budoux.load_default_thai_parser}


@cache
def _parser(language: str) -> budoux.Parser:
    return PARSERS[language]()


def _chinese_word_ends(text: str) -> tuple[int, ...]:
    """Split into the likeliest words. BudouX's Chinese model cuts everyday ones in two."""
    zipf = EverydayWords("zh").zipf
    simplified = chinese_converter("t2s").convert(text)
    best: list[tuple[float, tuple[int, ...]]] = [(0, ())]
    for stop in range(1, len(text) + 1):
        score, start = max(
            (best[n][0] + zipf(simplified[n:stop]) - ZIPF_OF_CERTAINTY, n)
            for n in range(max(stop - MAX_CHINESE_WORD, 0), stop)
            if n == stop - 1 or zipf(simplified[n:stop]) > UNLISTED
        )
        best.append((score, (*best[start][1], stop)))
    return best[-1][1]


def _word_ends(text: str) -> set[int]:
    """Where words end in Chinese, Japanese and Thai, which Unicode's rules cannot tell."""
    if THAI.search(text) or KANA_CHARACTER.search(text):
        phrases = _parser("th" if THAI.search(text) else "ja").parse(text)
        return set(accumulate(map(len, phrases)))
    runs = HAN_RUN.finditer(text)
    return {run.start() + end for run in runs for end in (0, *_chinese_word_ends(run[0]))}


def break_points(text: str) -> list[int]:
    """The offsets inside the text at which a new line may start, in order."""
    allowed = {each.index for each in iter_line_breaks(text)} - {len(text)}
    points = {n for n in allowed if AT_GAP.match(text, n) and not INSIDE_UNSPACED.match(text, n)}
    for n in _word_ends(text):
        if BETWEEN_LETTERS.match(text, n) and (n in allowed or THAI.match(text, n)):
            points.add(n)
    return sorted(points)


def wrapped(text: str, columns: int) -> list[str]:
    """Fill lines of at most `columns`. Only a word that is wider than that is cut."""
    lines = [""]
    for start, stop in pairwise([0, *break_points(text), len(text)]):
        word = text[start:stop]
        for part in [word] if width(word.rstrip()) <= columns else iter_graphemes(word):
            if width((lines[-1] + part).rstrip()) > columns:
                lines.append("")
            lines[-1] += part
    return [line.strip() for line in lines if line.strip()]


def _unevenness(lines: list[str]) -> int:
    return max(map(width, lines)) - (WORTH_OF_MARK if lines[0].endswith(CLAUSE_MARKS) else 0)


def balanced(text: str, columns: int) -> list[str]:
    """Break the text into lines of at most `columns`. Two are made even, or part at a comma."""
    if width(text) <= columns:
        return [text]
    points = break_points(text) if width(text) <= 2 * columns + 1 else []
    halves = ([text[:n].rstrip(), text[n:]] for n in points)
    fitting = [lines for lines in halves if max(map(width, lines)) <= columns]
    return min(fitting, key=_unevenness) if fitting else wrapped(text, columns)
