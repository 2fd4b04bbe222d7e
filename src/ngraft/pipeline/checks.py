"""Mistakes that can be found before any work is done."""

import shutil
from pathlib import Path

from ngraft.config.resolve import Settings
from ngraft.errors import NgraftError

PROGRAMS = {
    ("train", "lmplz"): "lmplz",
    ("train", "srilm"): "ngram-count",
    ("mix", "srilm"): "ngram",
}
EXPORTS_WITH_LEXICON = {"pocketsphinx", "kaldi", "vosk"}


def _check_decoder(settings: Settings) -> None:
    from ngraft.speech.decoders import parse_decoder

    evaluate = settings["evaluate"]
    kind, acoustic = parse_decoder(evaluate["decoder"])
    if kind == "ctc":
        from ngraft.speech.decoders.ctc_model import require_extra

        require_extra()
        return
    from ngraft.speech.decoders.sphinx import acoustic_folder

    acoustic_folder(acoustic)
    if acoustic is None and settings["language"] != "en":
        raise NgraftError(
            "PocketSphinx's own model hears only English. Set evaluate.decoder to ctc:<model> "
            "or pocketsphinx:<folder> for your language."
        )
    if not settings["lexicon"]:
        raise NgraftError("PocketSphinx needs a lexicon. Set `lexicon`.")
    if evaluate["word_penalty"] is not None and evaluate["word_penalty"] <= 0:
        raise NgraftError("PocketSphinx's word penalty is a factor. Make it above 0.")


def _check(settings: Settings) -> None:
    for (section, tool), program in PROGRAMS.items():
        if settings[section]["tool"] == tool and not shutil.which(program):
            raise NgraftError(f"{program} is not on PATH. Install it, or remove {section}.tool.")
    wanted = EXPORTS_WITH_LEXICON.intersection(settings["export"])
    if not settings["lexicon"] and (wanted or settings["g2p"]["pronunciations"]):
        use = f"export to {min(wanted)}" if wanted else "g2p.pronunciations"
        raise NgraftError(f"{use} needs a lexicon. Set `lexicon`.")
    evaluate = settings["evaluate"]
    if evaluate["keywords"] and not evaluate["audio"]:
        raise NgraftError("evaluate.keywords are looked for in audio. Set evaluate.audio.")
    if evaluate["keywords"]:
        from ngraft.find.queries import keyword_ids

        keyword_ids(evaluate["keywords"], settings["language"])
    elif evaluate["word_times"]:
        raise NgraftError("evaluate.word_times serves to score keywords. Set evaluate.keywords.")
    if evaluate["audio"] or evaluate["dev_audio"]:
        _check_decoder(settings)
    if {Path(p).resolve() for p in evaluate["audio"]} & {
        Path(p).resolve() for p in evaluate["dev_audio"]
    }:
        raise NgraftError("evaluate.dev_audio is also test audio. Tune on other recordings.")


def check_setup(settings: Settings, name: str) -> None:
    try:
        _check(settings)
    except NgraftError as error:
        raise NgraftError(f"{name}: {error}") from None
