"""Showing how many minutes of audio are transcribed, and how long the rest will take."""

import logging
import sys
import time
from collections.abc import Sequence
from itertools import accumulate

from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.decoding import stated_seconds
from ngraft.util.progress import pause_between_lines

log = logging.getLogger(__name__)
CLEAR_LINE = "\r\x1b[K"


def stated_length(clip: Clip) -> float:
    """Return a clip's seconds as far as they are known without decoding it."""
    if clip.end is not None:
        return clip.end - clip.start
    return 0 if clip.is_command else max(stated_seconds(clip.source) - clip.start, 0)


class AudioProgress:
    """One line that is drawn again on a terminal, and else a line now and then."""

    def __init__(self, clips: Sequence[Clip]) -> None:
        self._starts = [0.0, *accumulate(map(stated_length, clips))]
        self._started = self._last_line = time.monotonic()
        self._is_live = sys.stderr.isatty()
        self._done = 0.0

    def _text(self) -> str:
        total = self._starts[-1]
        text = f"{self._done / 60:.1f} of {total / 60:.1f} minutes of audio"
        if not self._done:
            return text
        left = round((time.monotonic() - self._started) * (total - self._done) / self._done)
        return f"{text}, {left // 60}:{left % 60:02} left"

    def show(self, clip: int, seconds: float) -> None:
        """Show that the clips before this one are done, and so many seconds of it."""
        self._done = max(self._done, min(self._starts[clip] + seconds, self._starts[clip + 1]))
        now = time.monotonic()
        if self._is_live:
            # The cursor goes back, so that a message writes over the line.
            print(f"{CLEAR_LINE}{self._text()}\r", end="", file=sys.stderr, flush=True)
        elif now - self._last_line > pause_between_lines(now - self._started):
            self._last_line = now
            log.info(self._text())

    def hide(self) -> None:
        if self._is_live:
            print(CLEAR_LINE, end="", file=sys.stderr, flush=True)
