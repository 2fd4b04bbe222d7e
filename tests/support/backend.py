"""A backend with no acoustic model, for testing what all decoders share."""

from ngraft.speech.audio.segmenter import Segmenting
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.drafts import Draft
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import ForcedScorer


class FakeScorer(ForcedScorer):
    """Gives each word a fixed probability. A token is a character, and a word takes a second."""

    def __init__(self, logps, usual=-30):
        self._logps = logps
        self._usual = usual
        self.passes = 0

    def units(self, text, section=0):
        words = [f" {word}" for word in text.split()]
        return [
            Unit(w, tuple(map(ord, w)), section, self._logps.get(w.strip(), self._usual), n, n + 1)
            for n, w in enumerate(words)
        ]

    def logps(self, units):
        self.passes += 1
        return [self._logps.get(unit.text.strip(), self._usual) for unit in units]


class FakeDecoder(Decoder):
    """Writes what `hear` makes of a segment; by default a word for each stretch of voice."""

    sample_rate = 16000
    writes_prose = True
    weights = Weights(0, 0)

    def __init__(self, hear=None, speech_only=True, scorer=None):
        self.segmenting = Segmenting(30, speech_only)
        self.given = []
        self._hear = hear or (lambda segment: [("word", *each) for each in segment.voiced])
        self._scorer = scorer

    def search(self, segment, most, earlier=""):
        self.given.append(segment)
        units = [Unit(f" {w}", (0,), 0, -0.5, start, end) for w, start, end in self._hear(segment)]
        yield Draft(units, "en", self._scorer)
