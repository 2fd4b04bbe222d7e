import itertools
import json
from collections import defaultdict
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.world import NEW_WORD, SPEECH

from ngraft import NgraftError, load_decoder, train, write_model
from ngraft.speech.backends.ctc.decoder import CtcDecoder
from ngraft.speech.backends.ctc.model import Alphabet, adapter_for
from ngraft.speech.decoding.decoder import Weights


def decoder_on(letters, sentences, space=1):
    """The search alone: scores are given to it, not computed from audio."""
    alphabet = Alphabet(["", "|" if space > 0 else "", *letters], 0, space, 16000, 0.02)
    acoustic = SimpleNamespace(name="given", alphabet=alphabet, scores=lambda scores: scores)
    return CtcDecoder(acoustic, train(sentences) if sentences else None, "en")


def words_in(decoder, scores):
    return decoder.timed_words(scores, decoder.best_tokens(scores))


def scores_for(decoder, *frames):
    """Each frame names its likely tokens, the likeliest first; _ is the blank."""
    scores = np.full((len(frames), len(decoder.alphabet.tokens)), 1e-6, np.float32)
    for row, tokens in zip(scores, frames, strict=True):
        for rank, token in enumerate(tokens):
            row[0 if token == "_" else decoder.alphabet.tokens.index(token)] = 0.6**rank
    return np.log(scores / scores.sum(axis=1, keepdims=True))


def test_the_model_decides_between_close_spellings_and_times_follow_the_frames():
    frames = ["_", "W", "AE", "T", "|", "_", "I", "I", "N", "K"]
    for sentences, first in ((None, "wat"), (["wet ink"], "wet")):
        decoder = decoder_on("WAETINK", sentences)
        words = words_in(decoder, scores_for(decoder, *frames))
        assert [(w.text, w.start, w.end) for w in words] == [
            (first, 0.02, 0.08),
            ("ink", 0.12, 0.2),
        ]
        assert words[0].confidence < words[1].confidence


def test_a_clear_word_outside_the_model_is_still_written():
    decoder = decoder_on("WAETINK", ["wet ink"])
    assert [word.text for word in words_in(decoder, scores_for(decoder, *"KAT_TA"))] == ["katta"]


def test_characters_are_words_where_the_script_has_no_spaces():
    decoder = decoder_on("电店子", ["电 子"] * 5 + ["店"], space=-1)
    assert [word.text for word in words_in(decoder, scores_for(decoder, "店电", "_", "子"))] == [
        "电",
        "子",
    ]


@given(st.integers(0, 10**6))
def test_without_weights_the_search_finds_the_likeliest_labelling(seed):
    decoder = decoder_on("AB", ["a b ab"], space=-1)
    decoder.set_weights(Weights(0, 0))
    p = np.random.default_rng(seed).dirichlet([2, 2, 2], 5)
    totals = defaultdict(float)
    for path in itertools.product(range(3), repeat=5):
        totals[tuple(t + 1 for t, _ in itertools.groupby(path) if t)] += p[range(5), path].prod()
    scores = np.insert(np.log(p), 1, -99, axis=1).astype(np.float32)
    assert tuple(decoder.best_tokens(scores)) == max(totals, key=totals.get)


def test_models_that_do_not_fit_together_are_refused_early():
    with pytest.raises(NgraftError, match="no letters for most"):
        decoder_on("AB", ["▁a ▁b ▁ab"])


@pytest.mark.needs("PyTorch")
def test_a_real_model_decodes_and_runs_once_per_clip(tmp_path):
    write_model(train([f"we use {NEW_WORD} to print on plastic bags"]), tmp_path / "m.arpa")
    name, clip = "ctc:facebook/wav2vec2-base-960h", SPEECH / "bags.flac"
    assert "plastic" in [word.text for word in load_decoder(name, cache=tmp_path).transcribe(clip)]
    adapted = load_decoder(name, tmp_path / "m.arpa", cache=tmp_path)
    assert NEW_WORD in [word.text for word in adapted.transcribe(clip)]
    assert "_network" not in vars(adapted.acoustic)


def test_subwords_are_scored_by_the_words_that_they_spell():
    alphabet = Alphabet(["", " W", "et", "at", " in", "k", "."], 0, -1, 16000, 0.02, subwords=True)
    acoustic = SimpleNamespace(name="given", alphabet=alphabet, scores=lambda scores: scores)
    for model, first in ((None, "wat"), (train(["wet ink"]), "wet")):
        decoder = CtcDecoder(acoustic, model, "en")
        scores = scores_for(decoder, [" W"], ["at", "et"], "_", [" in"], "k", ".")
        words = [(w.text, w.start, w.end) for w in words_in(decoder, scores)]
        assert words == [(first, 0, 0.04), ("ink", 0.06, 0.1)]


def test_a_language_finds_its_adapter():
    adapters = ["eng", "ces", "cmn-script_simplified", "srp-script_latin", "srp-script_cyrillic"]
    found = [adapter_for(language, adapters) for language in ("cs", "zh", "pl")]
    assert found == ["ces", "cmn-script_simplified", None]


def tiny_model(folder, vocabulary, **config):
    import torch
    import transformers as hf

    sizes = {"hidden_size": 16, "num_hidden_layers": 1, "num_attention_heads": 2}
    model = hf.Wav2Vec2ForCTC(hf.Wav2Vec2Config(vocab_size=4, conv_dim=[8] * 7, **sizes, **config))
    model.to(torch.float16).save_pretrained(folder)
    (folder / "vocab.json").write_text(json.dumps(vocabulary))
    language = {"target_lang": "eng"} if config else {}
    hf.Wav2Vec2CTCTokenizer(folder / "vocab.json", **language).save_pretrained(folder)
    hf.Wav2Vec2FeatureExtractor().save_pretrained(folder)
    return model


@pytest.mark.needs("PyTorch")
def test_a_half_precision_model_of_subwords_loads(tmp_path):
    tiny_model(tmp_path, {"<pad>": 0, "▁the": 1, "▁in": 2, "k": 3})
    decoder = load_decoder(f"ctc:{tmp_path}")
    assert decoder.alphabet.tokens == ["", " the", " in", "k"]
    assert set("".join(word.text for word in decoder.transcribe(SPEECH / "jam.flac"))) <= {
        *"theink"
    }


@pytest.mark.needs("PyTorch")
def test_a_model_with_adapters_takes_the_languages_own(tmp_path):
    from safetensors.torch import save_file

    tables = {n: {"<pad>": 0, "|": 1, "a": 2, c: 3} for n, c in (("eng", "w"), ("ces", "ř"))}
    options = {"adapter_attn_dim": 4, "do_stable_layer_norm": True}
    weights = tiny_model(folder := tmp_path / "mms", tables, **options)._get_adapters()
    weights["lm_head.bias"].data[3] = 99
    save_file(weights, folder / "adapter.ces.safetensors")
    assert load_decoder(f"ctc:{folder}", cache=tmp_path).alphabet.tokens[3] == "w"
    czech = load_decoder(f"ctc:{folder}", language="cs", cache=tmp_path)
    assert [word.text for word in czech.transcribe(SPEECH / "jam.flac")] == ["ř"]
    with pytest.raises(NgraftError, match="no adapter for pl"):
        load_decoder(f"ctc:{folder}", language="pl", cache=tmp_path)


@pytest.mark.parametrize(
    ("sentences", "order"), [(None, ["wat", "wet"]), (["wet"], ["wet", "wat"])]
)
def test_the_n_best_come_with_their_acoustic_scores(sentences, order):
    decoder = decoder_on("WAET", sentences)
    found = decoder.search(SimpleNamespace(samples=scores_for(decoder, "W", "AE", "T")), 2)
    scores = {each.units[0].text.strip(): each.acoustic for each in itertools.islice(found, 2)}
    assert list(scores) == order
    assert scores["wet"] - scores["wat"] == pytest.approx(np.log(0.6), abs=1e-3)
