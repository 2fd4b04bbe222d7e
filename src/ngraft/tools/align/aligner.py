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
from ngraft.speech.audio.clips import Clip, duration
from ngraft.speech.audio.sets import utterances_in
from ngraft.speech.backends.sphinx.acoustics import SphinxAcoustics
from ngraft.speech.backends.sphinx.conversion import acoustic_folder
from ngraft.speech.decoding.registry import parse_decoder
from ngraft.speech.hmm.alignment_model import AlignmentModel, Sounds, load_alignment_model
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
RULE_COSTS = Costs(300, 7.0)
# A text is another recording's if little of it is spoken, and it is also little of the speech.
MIN_SHARE_OF_TEXT = 0.5
MIN_SHARE_OF_SPEECH = 0.3
MAX_WORDS_WITHOUT_ANCHOR = 200


def choose_method(method: str | None, language: str, decoder: str, rules: PathLike | None) -> str:
    """The alignment method: the one named, once checked, or the best that the language allows."""
    has_model = language == "en" or parse_decoder(decoder)[1] is not None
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
    if method:
        return method
    if has_model and not rules:
        return "model"
    return "rules" if has_rules else "pauses"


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


def _sounds(script: Script, model: AlignmentModel, rules: PathLike | None, name: str) -> Sounds:
    words = dict.fromkeys(token.word for token in script.tokens)
    if not rules:
        capitals = {token.word for token in script.tokens if script.printed(token).isupper()}
        sounds = model.sounds(words, capitals)
    elif model.phones:
        table = LetterRules(rules, model.language, model.phones)
        sounds = {word: table.say(word) for word in words}
    else:
        raise NgraftError("Letter rules give phones, which a CTC model lacks. Leave out --decoder.")
    if silent := [word for word in words if not sounds[word]]:
        problem = f"{name}: {silent[0]!r} cannot be pronounced ({len(silent):,} such words)"
        if len(silent) > len(words) / 2:
            raise NgraftError(f"{problem}. Check --language, and the decoder or the rules.")
        log.warning(f"{problem}, and gets no time.")
    return sounds


def _report_no_anchors(name: str, clip: Clip, words: int) -> None:
    """Report that no anchor was found: as an error for a long text, else as a warning.

    Letter rules fit so loosely that any text aligns. Only anchors show that it is the right one.
    """
    problem = (
        f"No phrase of {name} was heard in {clip.source}, so it may belong to another recording"
    )
    if words >= MAX_WORDS_WITHOUT_ANCHOR:
        raise NgraftError(f"{problem}. Check both files and the rules, or try --method pauses.")
    log.warning(f"{problem}. Check the result.")


def _by_decoding(
    clip: Clip, script: Script, name: str, model: AlignmentModel, rules: PathLike | None
) -> Alignment:
    seconds = duration(clip)
    texts = [token.word for token in script.tokens]
    sounds = _sounds(script, model, rules, name)
    acoustics = model.acoustics
    spelt = [acoustics.written(text) for text in texts]
    sayable = [word for word, text in zip(spelt, texts, strict=True) if sounds[text]]
    with tempfile.TemporaryDirectory() as folder:
        decoder = text_decoder(model, sayable, sounds, Path(folder))
        recording = decode_recording(decoder, clip, acoustics.frame_seconds, Path(folder))
        pairs = find_anchors([word.text for word in recording.words], spelt)
        anchors = [(recording.words[here].start, there) for here, there in pairs]
        if rules and not anchors:
            _report_no_anchors(name, clip, min(len(texts), len(recording.words)))
        costs = RULE_COSTS if rules else model.costs
        forcer = Forcer(acoustics, recording, [sounds[text] for text in texts], costs)
        aligned, unmatched = forcer.align(texts, anchors)
    spoken = sum(word.end - word.start for word, _ in aligned.values())
    speech = spoken + sum(end - start for start, end in unmatched)
    if len(aligned) < MIN_SHARE_OF_TEXT * len(texts) and spoken <= MIN_SHARE_OF_SPEECH * speech:
        raise NgraftError(
            f"{name} seems to belong to another recording than {clip.source}: only "
            f"{len(aligned):,} of its {len(texts):,} words were heard. Check both files, and "
            "--language."
        )
    aligned = dict(zip(aligned, acoustics.corrected(list(aligned.values()), seconds), strict=True))
    return from_words(
        script, aligned, unmatched, clip.source, seconds, "rules" if rules else "model"
    )


def _whole_recording(audio: PathLike | Sequence[PathLike], channel: int | None) -> Clip:
    """The audio files as one clip, in order."""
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
    """The method, lexicon and rules for the alignment that training starts from.

    The user's lexicon and rules are left out where their symbols may not suit the model.
    """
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
    encoding: str | None = None,
    device: str = "auto",
) -> Alignment:
    """Find when each sentence and word of a text file is spoken in a recording.

    `audio` may be several files in order. `method` is `model`, `rules` or `pauses`, by default the
    first that the language allows; `trained` goes on from that one. `channel` counts from 1; by
    default all are mixed.
    """
    language = language_code(language)
    method = choose_method(method, language, decoder, rules)
    script = read_script(text, language, TextFormat(text_format, encoding=encoding))
    clip = _whole_recording(audio, channel)
    sounds = None
    if method == "trained":
        sounds = own_sounds(script, language, lexicon, rules)
        method, lexicon, rules = _start_for_training(language, decoder, lexicon, rules)
    if method == "pauses":
        alignment = _by_pauses(clip, script, str(text))
    else:
        table = (rules or shipped_rules()[language]) if method == "rules" else None
        model = load_alignment_model(decoder, None, lexicon, language, device=device)
        alignment = _by_decoding(clip, script, str(text), model, table)
    parts = clip.parts() if clip.followed_by else []
    starts = accumulate(map(duration, parts), initial=0.0)
    part_starts = list(zip((part.source for part in parts), starts, strict=False))
    with_source = partial(replace, channel=channel - 1 if channel else None, parts=part_starts)
    alignment = with_source(alignment)
    return with_source(refined(alignment, script, sounds)) if sounds else alignment
