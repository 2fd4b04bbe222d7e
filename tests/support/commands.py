import json
import subprocess
import sys

SPHINX = "--decoder", "pocketsphinx"  # the default would be downloaded


def ngraft(*arguments, cwd=None, fails=False):
    command = [sys.executable, "-m", "ngraft", *map(str, arguments)]
    pipes = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True}
    done = subprocess.run(command, cwd=cwd, timeout=280, **pipes)
    assert bool(done.returncode) == fails, done.stderr
    assert "Traceback" not in done.stderr
    return done


def ngraft_json(*arguments, cwd=None):
    return json.loads(ngraft(*arguments, "--json", cwd=cwd).stdout)
