"""Settings for the processes that ngraft owns: its commands and its jobs."""

import gc


def collect_garbage_rarely() -> None:
    """Raise the collector's threshold: imports and corpora make millions of lasting objects."""
    gc.set_threshold(200_000)


def collect_garbage_as_usual() -> None:
    """For a process that lives on, once it has loaded what it keeps."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(700, 10, 10)
