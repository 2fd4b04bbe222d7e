"""The size of a model folder for Whisper, and the time to open it beside commit 0dbdda3."""

import subprocess
import sys
from pathlib import Path

from common import Targets, parser
from whisper_common import adapted

from ngraft.pipeline.clean import size_of

# The commit reads adapted.arpa and the base that the results name.
OPENING = """
import sys, time
from transformers import AutoTokenizer

tokenizer = AutoTokenizer.from_pretrained("openai/whisper-base")
started = time.monotonic()
from ngraft import WhisperFusion

WhisperFusion(sys.argv[1], tokenizer)
print(time.monotonic() - started)
"""


def seconds_to_open(python: object, results: Path) -> float:
    command = [str(python), "-c", OPENING, str(results)]
    return min(float(subprocess.check_output(command)) for _ in range(2))


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("released", help="a Python that has commit 0dbdda3 with its extras")
    given = arguments.parse_args()
    targets = Targets()
    for name in ("printing300-s", "medical-s"):
        folder = adapted(given, name)
        targets.at_most(f"{name}, MB", size_of(folder) / 1e6, 30)
        now, then = (
            seconds_to_open(each, folder.parent) for each in (sys.executable, given.released)
        )
        targets.at_most(f"opening ({now:.2f} s) over 0dbdda3 ({then:.2f} s)", now / then, 0.2)
    targets.finish()


if __name__ == "__main__":
    main()
