"""Settings for the processes that ngraft owns: its commands and its jobs."""

import gc


def collect_garbage_rarely() -> None:
    """Imports and corpora make millions of lasting objects, which each collection walks again."""
    gc.set_threshold(200_000)
