"""A pattern as an automaton over the characters of normalised text."""

from collections.abc import Iterator

from ngraft.errors import NgraftError
from ngraft.tools.find.syntax import Alternation, CharacterClass, Concatenation, Repeat, Tree

MAX_POSITIONS = 5000  # letters and classes, with the repeats written out
MAX_STATES = 5000
MAX_SPELT_PREFIXES = 2 * MAX_POSITIONS
END = 1


def _size(tree: Tree) -> int:
    if isinstance(tree, CharacterClass):
        return 1
    if isinstance(tree, Repeat):
        return max(_size(tree.body), 1) * max(tree.most or 1, tree.least)
    return sum(map(_size, tree.parts if isinstance(tree, Concatenation) else tree.options))


def _members(state: int) -> Iterator[int]:
    while state:
        lowest = state & -state
        yield lowest.bit_length() - 1
        state ^= lowest


class Pattern:
    """A pattern's automaton, made deterministic as it is walked.

    A state is the set of positions that may come next, as bits. 0 matches nothing.
    """

    def __init__(self, name: str, tree: Tree) -> None:
        self.name = name
        if _size(tree) > MAX_POSITIONS:
            raise self.too_large(f"{MAX_POSITIONS:,} letters with its repeats written out")
        # Position 0 is the end.
        self._letters = [CharacterClass(())]
        self._follow = [0]
        self.is_open = False  # whether it matches words that it does not spell
        self.start = self._build(tree, END)
        self._steps: dict[tuple[int, str], int] = {}
        self._states = {self.start}
        if self.start == END:
            raise NgraftError(f"{name[:80]!r} has no words. Give a word or a phrase to find.")

    def too_large(self, limit: str) -> NgraftError:
        return NgraftError(
            f"Pattern {self.name[:80]!r} is too large: over {limit}. Use fewer repeats or "
            "narrower classes, or split it."
        )

    def _build(self, tree: Tree, after: int) -> int:
        """The state before `tree`, given the state after it."""
        if isinstance(tree, CharacterClass):
            self.is_open |= tree.is_wide
            self._letters.append(tree)
            self._follow.append(after)
            return 1 << len(self._follow) - 1
        if isinstance(tree, Alternation):
            state = 0
            for option in tree.options:
                state |= self._build(option, after)
            return state
        if isinstance(tree, Concatenation):
            for part in reversed(tree.parts):
                after = self._build(part, after)
            return after
        return self._build_repeat(tree, after)

    def _build_repeat(self, tree: Repeat, after: int) -> int:
        state = after
        least = tree.least
        if tree.most is None:
            self.is_open = True
            # A stand-in position marks the ends of the body, until its start is known.
            loop = self._build(CharacterClass(()), 0)
            first = len(self._follow)
            inner = self._build(tree.body, loop)
            again = inner & ~loop | after
            self._follow[first:] = [
                follow & ~loop | again if follow & loop else follow
                for follow in self._follow[first:]
            ]
            state = inner if least and not inner & loop else again
            least = max(least - 1, 0)
        for _ in range((tree.most or least) - least):
            state = self._build(tree.body, state) | after
        for _ in range(least):
            state = self._build(tree.body, state)
        return state

    def step(self, state: int, letter: str) -> int:
        """The state after a letter; 0 if the letter cannot come here."""
        if (after := self._steps.get((state, letter))) is None:
            after = 0
            for position in _members(state):
                if letter in self._letters[position]:
                    after |= self._follow[position]
            self._steps[state, letter] = after
            self._states.add(after)
            if len(self._states) > MAX_STATES:
                raise self.too_large(f"{MAX_STATES:,} states in its automaton")
        return after

    def walk(self, state: int, text: str) -> int:
        """The state after all the letters of a text."""
        for letter in text:
            if not (state := self.step(state, letter)):
                break
        return state

    def listed(self, state: int) -> list[str]:
        """The letters that the pattern names for this place."""
        return sorted({c for position in _members(state) for c in self._letters[position].listed})

    def spelt_words(self, state: int) -> Iterator[str]:
        """The words from here that the pattern spells itself: no wide class, and no loop."""
        pending = [("", state, 0)]
        for _ in range(MAX_SPELT_PREFIXES):
            if not pending:
                return
            word, at, used = pending.pop()
            if word and (at & END or self.step(at, " ")):
                yield word
            for position in _members(at & ~used):
                letters = self._letters[position]
                after = self._follow[position]
                spelt = [] if letters.is_wide else letters.listed
                pending += [(word + c, after, used | 1 << position) for c in spelt if c != " "]
