"""Decoding with Whisper, with the adapted word model fused into its beam search."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import chain
from statistics import fmean
from typing import TYPE_CHECKING, Self

import numpy as np

from ngraft.speech.backends.hub import require_extra
from ngraft.speech.backends.whisper import beam_search
from ngraft.speech.backends.whisper.logits_processor import fusion_of
from ngraft.speech.backends.whisper.model import WhisperModel
from ngraft.speech.backends.whisper.timing import timed_words, token_starts
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.fusion import Fusion, FusionWeights
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.decoding.words import Hypothesis, Word, distinct
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.text.terms import Respeller, Term
from ngraft.util.arrays import Array

if TYPE_CHECKING:
    from ngraft.speech.backends.whisper.tree import Tree

MAX_BEAM_SIZE = 10
# Whisper's own rule: it doubts that anyone speaks, and is unsure of the words.
NO_SPEECH = 0.6
MIN_MEAN_LOGP = -1.0


class WhisperDecoder(Decoder):
    second_pass = SecondPassWeights(0.1, 0.2, 1)
    writes_prose = True

    def __init__(self, setup: Setup, fusion: Fusion | None, terms: Sequence[Term] = ()) -> None:
        self.model = WhisperModel(setup)
        self.language = setup.language
        self.sample_rate = self.model.sample_rate
        self.fusion = fusion
        self._prompt = list[int]()
        self._respeller = fusion and Respeller(terms, fusion.normalizer)
        own = fusion.weights if fusion else FusionWeights(0, 0, 0)
        self.weights = Weights(own.adapted, 0 - own.bonus)
        self._usual = own
        scales = (0.35, 0.65, 1.35, 1.7) if fusion else ()
        self.language_weights = tuple(round(own.adapted * scale, 2) for scale in scales)
        self.word_penalties = (0.0, -0.9, -1.5) if fusion else ()

    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        require_extra("whisper")

    @classmethod
    def open(cls, setup: Setup, model: AdaptedModel) -> Self:
        return cls(setup, fusion_of(model) if model.ngrams else None, model.terms)

    def set_weights(self, weights: Weights) -> None:
        """The base's weight keeps its proportion to the adapted model's."""
        self.weights = weights
        if self.fusion:
            base = weights.language_weight * self._usual.base / self._usual.adapted
            self.fusion = copy(self.fusion)
            self.fusion.weights = FusionWeights(
                weights.language_weight, base, -weights.word_penalty
            )

    def set_prompt(self, prompt: str) -> None:
        self._prompt = self.model.prompt_tokens(prompt)

    def _written(self, words: list[Word]) -> list[Word]:
        if not (self.fusion and self._respeller):
            return words
        if (letters := self.fusion.normalizer.orthography.letters).chinese:
            words = [replace(word, text=letters.write(word.text)) for word in words]
        return [
            Word(text, words[a].start, words[b - 1].end, fmean(w.confidence for w in words[a:b]))
            for a, b, text in self._respeller.spans([word.text for word in words])
        ]

    def _words_of(self, tree: "Tree", path: beam_search.Beam, samples: Array) -> list[Word]:
        if tree.no_speech > NO_SPEECH and path.acoustic / len(path.tokens) < MIN_MEAN_LOGP:
            return []
        nodes = [path.node]
        while (parent := nodes[-1].parent) and nodes[-1] is not tree.root:
            nodes.append(parent)
        nodes.reverse()
        # The last token is the end of the text, or one that was refused.
        starts = token_starts(np.stack([n.attention.float().cpu().numpy() for n in nodes[:-1]]))
        pieces = [self.model.pieces[node.token] for node in nodes[1:-1]]
        logps = [node.logp for node in nodes[1:-1]]
        words = timed_words(pieces, logps, starts, samples, self.sample_rate)
        return self._written(words) if any(c.isalnum() for w in words for c in w.text) else []

    def decode(self, samples: Array) -> list[Word]:
        return self.nbest(samples, 1)[0].words

    def nbest(self, samples: Array, most: int) -> list[Hypothesis]:
        from ngraft.speech.backends.whisper.tree import Tree

        tree = Tree(self.model, samples, self._prompt)
        seconds = len(samples) / self.sample_rate
        size = min(max(most, beam_search.BEAM_SIZE), MAX_BEAM_SIZE)
        paths = beam_search.BeamSearch(tree, self.fusion, seconds, size).best()
        found = (Hypothesis(self._words_of(tree, path, samples), path.acoustic) for path in paths)
        first = next(found)
        return distinct(chain([first], found), most if first.words else 1)
