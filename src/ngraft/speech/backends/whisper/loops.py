"""Telling Whisper's loops from what people really repeat: a loop is given no time to be said."""

from collections.abc import Callable, Iterator, Sequence

from ngraft.speech.decoding.timing import spoken_letters

LOOK_BACK = 48  # tokens
MAX_NEW_IN_A_ROW = 2  # a loop with variations has some new tokens in each turn
MIN_RUN = 8
MIN_REPEATED_SHARE = 0.6
ENDLESS_RUN = 48
FASTEST_LETTERS_PER_SECOND = 24
SPARE_SECONDS = 0.2


def repetitive_runs(tokens: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Yield the start and stop of each run of tokens that mostly repeats the text just before."""
    pairs: dict[tuple[int, int], int] = {}
    repeated = []
    for place in range(1, len(tokens)):
        pair = tokens[place - 1], tokens[place]
        if place - pairs.get(pair, -LOOK_BACK - 1) <= LOOK_BACK:
            repeated.append(place)
        pairs[pair] = place
    first = 0
    for n, place in enumerate(repeated, 1):
        if n == len(repeated) or repeated[n] - place > MAX_NEW_IN_A_ROW + 2:
            start = repeated[first] - 1
            length = place + 1 - start
            if length >= MIN_RUN and n - first >= MIN_REPEATED_SHARE * (length - 1):
                yield start, place + 1
            first = n


def endless_loop(tokens: Sequence[int]) -> int | None:
    """Return where a repetition starts that is longer than anyone's, if there is one."""
    return next(
        (start for start, stop in repetitive_runs(tokens) if stop - start >= ENDLESS_RUN), None
    )


def hurried_loop(
    tokens: Sequence[int],
    text_of: Callable[[Sequence[int]], str],
    voiced: Sequence[float],
) -> int | None:
    """Return where a repetition starts that nobody could say in its time, if there is one.

    `voiced` has the seconds of speech before each token, and before the end.
    """
    for start, stop in repetitive_runs(tokens):
        needed = spoken_letters(text_of(tokens[start:stop])) / FASTEST_LETTERS_PER_SECOND
        if needed > voiced[stop] - voiced[start] + SPARE_SECONDS:
            return start
    return None
