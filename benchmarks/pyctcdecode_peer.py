"""The other half of beam_search.py, run by an interpreter that has pyctcdecode."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from pyctcdecode import build_ctcdecoder

export, archive, labels = Path(sys.argv[1]), np.load(sys.argv[2]), json.loads(sys.argv[3])
decoder = build_ctcdecoder(
    labels, str(export / "lm.arpa"), (export / "unigrams.txt").read_text().split()
)
scores = [archive[name] for name in archive.files]
started = time.process_time()
texts = [decoder.decode(clip) for clip in scores]
print(json.dumps({"texts": texts, "seconds": time.process_time() - started}))
