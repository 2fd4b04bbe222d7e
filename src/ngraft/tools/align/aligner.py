"""Choosing a way to align, and running its steps."""

import logging
import os
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, groupby
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.speech.alignment_model import AlignmentModel, Sounds
from ngraft.speech.audio.clips import Clip, duration
from ngraft.speech.audio.sets import utterances_in
from ngraft.speech.backends.sphinx.acoustics import SphinxAcoustics
from ngraft.speech.backends.sphinx.conversion import acoustic_folder
from ngraft.speech.decoding.registry import parse_decoder
from ngraft.text.languages import language_code
from ngraft.tools.align.anchors import find_anchors
from ngraft.tools.align.by_pauses import sentence_times
from ngraft.tools.align.first_pass import decode_recording, text_decoder
from ngraft.tools.align.forcing import Costs, Forcer
from ngraft.tools.align.letter_rules import LetterRules, shipped_rules
from ngraft.tools.align.result import Alignment, from_words, printed
from ngraft.tools.align.script import Script, read_script
from ngraft.tools.align.trained.refining import own_sounds, refined
from ngraft.util.files import PathLike
from ngraft.util.notes import note

log = logging.getLogger(__name__)
METHODS = ("model", "rules", "pauses", "trained")
COSTS = {"pocketsphinx": Costs(140, 3.0), "rules": Costs(300, 7.0), "ctc": Costs(25, 4.0)}
# A text is another recording's if little of it is spoken, and it is also little of the speech.
MIN_SHARE_OF_TEXT = 0.5
MIN_SHARE_OF_SPEECH = 0.3
MAX_WORDS_WITHOUT_ANCHOR = 200


def choose_method(method: str | None, language: str, decoder: str, rules: PathLike | None) -> str:
    """The best way that the language allows, unless one is named."""
    has_model = language == "en" or parse_decoder(decoder) != ("pocketsphinx", None)
    has_rules = bool(rules) or language in shipped_rules()
    if method not in (None, *METHODS):
        raise NgraftError(f"Unknown method {method!r}. Use {', '.join(METHODS)}.")
    if method == "rules" and not has_rules:
        raise NgraftError(
            f"There are letter rules for {', '.join(shipped_rules())}, but not for {language}. "
            f"Give --rules; {shipped_rules()['pl']} shows the form."
        )
    if method == "model" and not has_model:
        raise NgraftError(
            f"PocketSphinx's model hears only English. Give a --decoder for {language}."
        )
    return method or ("model" if has_model and not rules else "rules" if has_rules else "pauses")


def _by_pauses(clip: Clip, script: Script, name: str) -> Alignment:
    groups = groupby(script.tokens, lambda token: token.sentence)
    letters = [sum(len(token.word) for token in tokens) for _, tokens in groups]
    sentences = [
        replace(printed(script.text, *span), start=start, end=end, confidence=confidence)
        for span, (start, end, confidence) in zip(
            script.sentences, sentence_times(clip, letters, name), strict=True
        )
    ]
    return Alignment(clip.source, duration(clip), "pauses", script.text, sentences, [], [], [])


def _sounds(
    script: Script, recogniser: AlignmentModel, rules: PathLike | None, name: str
) -> Sounds:
    words = dict.fromkeys(token.word for token in script.tokens)
    acoustics = recogniser.acoustics
    if not rules:
        capitals = {token.word for token in script.tokens if script.printed(token).isupper()}
        sounds = recogniser.sounds(words, capitals)
    elif isinstance(acoustics, SphinxAcoustics):
        table = LetterRules(rules, recogniser.language, acoustics.phones)
        sounds = {word: table.say(word) for word in words}
    else:
        raise NgraftError("Letter rules give phones, which a CTC model lacks. Leave out --decoder.")
    if silent := [word for word in words if not sounds[word]]:
        problem = f"{name}: {silent[0]!r} cannot be pronounced ({len(silent):,} such words)"
        if len(silent) > len(words) / 2:
            raise NgraftError(f"{problem}. Check --language, and the decoder or the rules.")
        log.warning(f"{problem}, and gets no time.")
    return sounds


def _doubt(name: str, clip: Clip, words: int) -> None:
    """Letter rules fit so loosely that any text aligns. Only anchors show that it is right."""
    problem = (
        f"No phrase of {name} was heard in {clip.source}, so it may belong to another recording"
    )
    if words >= MAX_WORDS_WITHOUT_ANCHOR:
        raise NgraftError(f"{problem}. Check both files and the rules, or try --method pauses.")
    log.warning(f"{problem}. Check the result.")


def _by_decoding(
    clip: Clip, script: Script, name: str, recogniser: AlignmentModel, rules: PathLike | None
) -> Alignment:
    seconds = duration(clip)
    texts = [token.word for token in script.tokens]
    sounds = _sounds(script, recogniser, rules, name)
    acoustics = recogniser.acoustics
    spelt = [acoustics.written(text) for text in texts]
    sayable = [word for word, text in zip(spelt, texts, strict=True) if sounds[text]]
    with tempfile.TemporaryDirectory() as folder:
        decoder = text_decoder(recogniser, sayable, sounds, Path(folder))
        recording = decode_recording(decoder, clip, acoustics.frame_seconds, Path(folder))
        pairs = find_anchors([word.text for word in recording.words], spelt)
        anchors = [(recording.words[here].start, there) for here, there in pairs]
        if rules and not anchors:
            _doubt(name, clip, min(len(texts), len(recording.words)))
        costs = COSTS["rules" if rules else recogniser.kind]
        forcer = Forcer(acoustics, recording, [sounds[text] for text in texts], costs)
        heard, unmatched = forcer.align(texts, anchors)
    spoken = sum(word.end - word.start for word, _ in heard.values())
    speech = spoken + sum(end - start for start, end in unmatched)
    if len(heard) < MIN_SHARE_OF_TEXT * len(texts) and spoken <= MIN_SHARE_OF_SPEECH * speech:
        raise NgraftError(
            f"{name} seems to belong to another recording than {clip.source}: only {len(heard):,} "
            f"of its {len(texts):,} words were heard. Check both files, and --language."
        )
    heard = dict(zip(heard, acoustics.corrected(list(heard.values()), seconds), strict=True))
    return from_words(script, heard, unmatched, clip.source, seconds, "rules" if rules else "model")


def _whole(audio: PathLike | Sequence[PathLike], channel: int | None) -> Clip:
    sources = [audio] if isinstance(audio, str | os.PathLike) else audio
    first, *later = (
        u.clip for s in sources for u in utterances_in([s], channel=str(channel or "mix"))
    )
    if later and any(clip.start or clip.end or clip.is_command for clip in (first, *later)):
        raise NgraftError(f"{sources[0]}: this is a set of clips. Give whole recordings, in order.")
    if len(later) >= len(sources):
        note(f"The recording is {len(later) + 1} files, from {first.source} to {later[-1].source}.")
    return replace(first, followed_by=tuple(clip.source for clip in later))


def _start_for_training(
    language: str, decoder: str, lexicon: PathLike | None, rules: PathLike | None
) -> tuple[str, PathLike | None, PathLike | None]:
    """The method, lexicon and rules for the first times. The user's symbols may suit no model."""
    phones = SphinxAcoustics(acoustic_folder(None)).phones if rules else []
    usable = rules if rules and LetterRules(rules, language).fit(phones) else None
    own_model = parse_decoder(decoder)[1] is not None
    return choose_method(None, language, decoder, usable), lexicon if own_model else None, usable


def align_audio(
    audio: PathLike | Sequence[PathLike],
    text: PathLike,
    *,
    language: str = "en",
    method: str | None = None,
    decoder: str = "pocketsphinx",
    lexicon: PathLike | None = None,
    rules: PathLike | None = None,
    channel: int | None = None,
    text_format: str = "auto",
) -> Alignment:
    """When each sentence and word of a text file is spoken in a recording.

    `audio` may be several files in order. `method` is `model`, `rules` or `pauses`, by default the
    first that the language allows; `trained` goes on from that one.
    `channel` counts from 1; by default all are mixed.
    """
    language = language_code(language)
    method = choose_method(method, language, decoder, rules)
    script = read_script(text, language, TextFormat(text_format))
    clip = _whole(audio, channel)
    sounds = None
    if method == "trained":
        sounds = own_sounds(script, language, lexicon, rules)
        method, lexicon, rules = _start_for_training(language, decoder, lexicon, rules)
    if method == "pauses":
        found = _by_pauses(clip, script, str(text))
    else:
        table = (rules or shipped_rules()[language]) if method == "rules" else None
        recogniser = AlignmentModel(decoder, None, lexicon, language)
        found = _by_decoding(clip, script, str(text), recogniser, table)
    parts = clip.parts() if clip.followed_by else []
    starts = list(
        zip((p.source for p in parts), accumulate(map(duration, parts), initial=0.0), strict=False)
    )
    placed = partial(replace, channel=channel - 1 if channel else None, parts=starts)
    return placed(refined(placed(found), script, sounds) if sounds else found)
