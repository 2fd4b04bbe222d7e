"""Running a job in a fork of a process that has its libraries loaded.

Loading NumPy and Numba takes a second, and a small run is some twenty jobs that take less.
"""

import gc
import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

from ngraft.pipeline.start import ADDRESS, place, run_here
from ngraft.util.startup import collect_garbage_rarely

MAX_SOCKET_PATH = 100
COMMON_STAGES = ("seed", "explore", "score", "select", "train", "mix", "lexicon", "publish")


@contextmanager
def warm_process() -> Iterator[dict[str, str]]:
    """Start one. Yields the environment that leads to it."""
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        if len(path := os.path.join(folder, "jobs")) > MAX_SOCKET_PATH:
            yield {}
            return
        listener.bind(path)
        listener.listen(socket.SOMAXCONN)
        with subprocess.Popen(
            [sys.executable, "-m", __name__, str(listener.fileno())],
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"},
            pass_fds=[listener.fileno()],
            stdin=subprocess.PIPE,  # its end tells the process that we are gone
        ) as process:
            listener.close()
            try:
                yield {ADDRESS: f"{place()}\n{path}"}
            finally:
                process.kill()


def _die_with(line: socket.socket) -> None:
    with suppress(OSError):
        line.recv(1)
    os._exit(1)


def _work(line: socket.socket) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    for number, stream in enumerate(socket.recv_fds(line, 1, 2)[1], 1):
        os.dup2(stream, number)
    arguments, environment, folder = pickle.load(line.makefile("rb"))
    os.environ.update(environment)
    os.chdir(folder)
    threading.Thread(target=_die_with, args=[line], daemon=True).start()
    status = b"1"
    try:
        run_here(*arguments)
        status = b"0"
    except SystemExit as stop:
        print(stop.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    sys.stderr.flush()
    gc.collect()  # temporary folders are removed with their owners
    line.sendall(status)


def _load() -> None:
    """While Snakemake starts. Compiled loops load on their first call, so a toy model is made."""
    collect_garbage_rarely()
    for module in ("runner", *(f"stages.{stage}" for stage in COMMON_STAGES)):
        import_module(f"ngraft.pipeline.{module}")
    from ngraft.lm.mix import mix
    from ngraft.lm.train import train_quietly

    mix([train_quietly([text], 3) for text in ("a b c", "b c d")], [0.5, 0.5], count_merging=True)


def _serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _load()
    gc.freeze()  # a collection in a fork would copy every page
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as line:
            if not os.fork():
                try:
                    listener.close()
                    _work(line)
                finally:
                    os._exit(0)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
