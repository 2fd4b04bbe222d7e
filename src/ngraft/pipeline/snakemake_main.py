"""`python -m snakemake`, but quicker to start and to end."""

import gc
import runpy
import threading

from ngraft.util.startup import collect_garbage_rarely

if __name__ == "__main__":
    collect_garbage_rarely()
    try:
        runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
    finally:
        # Its scheduler leaves a timer running, for which Python would wait up to a second.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
        gc.freeze()
