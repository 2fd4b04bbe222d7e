"""Parsing a pattern into a tree."""

import re
from dataclasses import dataclass
from typing import NoReturn

from ngraft.errors import NgraftError
from ngraft.text.normalize.orthography import fold

MAX_LENGTH = 20_000
MAX_NESTING = 50
REPEAT = re.compile(r"[?*+]|\{(\d{0,6})(,?)(\d{0,6})\}")
SHORTHANDS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
SUPPORTED = "Patterns take letters, [classes], . \\w \\s \\S, (groups), |, ? * + and {m,n}."


@dataclass(frozen=True)
class CharacterClass:
    """One character out of some ranges."""

    ranges: tuple[tuple[str, str], ...]
    negated: bool = False

    def __contains__(self, letter: str) -> bool:
        return any(low <= letter <= high for low, high in self.ranges) != self.negated

    @property
    def listed(self) -> list[str]:
        """The letters that the class names one by one, outside any range."""
        return [] if self.negated else [low for low, high in self.ranges if low == high]

    @property
    def is_wide(self) -> bool:
        """Whether the class is negated, has a range, or lists more than three letters."""
        return self.negated or len(self.listed) != len(self.ranges) or len(self.ranges) > 3


@dataclass(frozen=True)
class Concatenation:
    """Parts that must match one after another."""

    parts: list["Tree"]


@dataclass(frozen=True)
class Alternation:
    options: list["Tree"]


@dataclass(frozen=True)
class Repeat:
    body: "Tree"
    least: int
    most: int | None


Tree = CharacterClass | Concatenation | Alternation | Repeat
SPACE = CharacterClass(((" ", " "),))
NOT_SPACE = CharacterClass(((" ", " "),), negated=True)
CLASSES = {"w": NOT_SPACE, "S": NOT_SPACE, "s": SPACE, "W": SPACE}


def literal(text: str) -> Concatenation:
    return Concatenation([CharacterClass(((letter, letter),)) for letter in text])


class _Parser:
    def __init__(self, text: str, language: str) -> None:
        self.text = text
        self.language = language
        self.at = 0

    def refuse(self, problem: str, remedy: str = SUPPORTED) -> NoReturn:
        raise NgraftError(f"Pattern {self.text[:80]!r}, character {self.at}: {problem}. {remedy}")

    def take(self, expected: str) -> bool:
        """Move past `expected` if it comes next, and say whether it did."""
        if not self.text.startswith(expected, self.at):
            return False
        self.at += len(expected)
        return True

    def next(self) -> str:
        if self.at == len(self.text):
            self.refuse("it ends too early", "Close every bracket.")
        self.at += 1
        return self.text[self.at - 1]

    def choice(self, depth: int) -> Tree:
        if depth > MAX_NESTING:
            self.refuse(f"groups nest deeper than {MAX_NESTING}", "Flatten it.")
        options: list[list[Tree]] = [[]]
        while self.at < len(self.text) and self.text[self.at] != ")":
            if self.take("|"):
                options.append([])
            elif not self.take("\\b"):
                options[-1].append(self.repeated(self.atom(depth)))
            elif options[-1][-1:] not in ([], [SPACE]) and self.text[self.at :][:1] not in " |)":
                self.refuse("\\b is supported only beside a space or at an end")
        return Alternation([Concatenation(parts) for parts in options])

    def repeated(self, body: Tree) -> Tree:
        if not (match := REPEAT.match(self.text, self.at)) or match[0] == "{}":
            return body
        self.at = match.end()
        if match[0] in SHORTHANDS:
            return Repeat(body, *SHORTHANDS[match[0]])
        least = int(match[1] or 0)
        if not match[2]:  # no comma
            most: int | None = least
        else:
            most = int(match[3]) if match[3] else None
        if (most is not None and most < least) or (match[3] and not match[2]):
            self.refuse(f"{match[0]} is no range", "Write {m,n} with m up to n.")
        return Repeat(body, least, most)

    def atom(self, depth: int) -> Tree:
        letter = self.next()
        if letter == "(":
            if not self.take("?:") and self.take("?"):
                self.refuse("look-arounds, flags and named groups are not supported")
            inside = self.choice(depth + 1)
            self.next()
            return inside
        if letter == "[":
            return self.letter_class()
        if letter == ".":
            return CharacterClass((), negated=True)
        if letter in "^$":
            self.refuse("anchors are not supported", "Matches begin and end at word boundaries.")
        if letter in "?*+{":
            self.refuse(f"{letter} repeats nothing (lazy and possessive forms are not supported)")
        return self.escaped() if letter == "\\" else self.plain(letter)

    def plain(self, letter: str) -> CharacterClass:
        if letter.isdigit():
            self.refuse("normalised text has no digits", "Write numbers in words: (one|two).")
        letter = fold(letter, self.language)[:1] or letter
        return CharacterClass(((letter, letter),))

    def escaped(self) -> CharacterClass:
        letter = self.next()
        if letter == "d":
            return self.plain("0")
        if letter.isalnum() and letter not in CLASSES:
            self.refuse(f"\\{letter} is not supported")
        return CLASSES.get(letter) or self.plain(letter)

    def letter_class(self) -> CharacterClass:
        negated = self.take("^")
        ranges = list[tuple[str, str]]()
        while (letter := self.next()) != "]":
            if letter == "[":
                self.refuse("classes inside classes are not supported")
            item = self.escaped() if letter == "\\" else self.plain(letter)
            if item is NOT_SPACE:
                ranges.append(("!", chr(0x10FFFF)))
                continue
            low = high = item.ranges[0][0]
            if not self.text.startswith("-]", self.at) and self.take("-"):
                high = self.plain(self.next()).ranges[0][0]
            if high < low:
                self.refuse(f"{low}-{high} is no range", "Put the earlier letter first.")
            ranges.append((low, high))
        if not ranges:
            self.refuse("the class is empty")
        return CharacterClass(tuple(ranges), negated)


def parse(text: str, language: str) -> Tree:
    parser = _Parser(text, language)
    if len(text) > MAX_LENGTH:
        parser.refuse(f"it is longer than {MAX_LENGTH:,} characters", "Split it.")
    tree = parser.choice(0)
    if parser.at < len(text):
        parser.at += 1
        parser.refuse(") closes nothing", "Remove it.")
    return tree
