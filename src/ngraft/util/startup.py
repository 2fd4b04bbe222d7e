"""Settings for the processes that ngraft owns: its commands and its jobs."""

import gc


def collect_garbage_rarely() -> None:
    """Raise the collector's threshold: imports and corpora make millions of lasting objects."""
    gc.set_threshold(200_000)
