"""Transcribing many recordings into a folder, each as soon as it ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from ngraft.errors import NgraftError
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.sets import Utterance
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.parallel import transcribe_all
from ngraft.speech.decoding.progress import stated_length
from ngraft.speech.output.folder import OutputFolder, Recording, recordings_of
from ngraft.speech.output.formats import Track, Transcribed


@dataclass(frozen=True)
class Written:
    recording: Recording
    was_decoded: bool  # now, and not by an earlier call


def _written(
    folder: OutputFolder, recording: Recording, heard: Transcribed, was_decoded: bool
) -> Written | NgraftError:
    try:
        folder.write(recording, heard)
    except NgraftError as error:
        return error
    return Written(recording, was_decoded)


def transcribe_into(
    folder: OutputFolder, decoder: Decoder, utterances: Sequence[Utterance], workers: int
) -> Iterator[Written | NgraftError]:
    """Yield what became of each recording. One that fails does not stop the others."""
    recordings = recordings_of(utterances)
    folder.recognise(recordings)
    pending = []
    for recording in recordings:
        if heard := folder.finished(recording):
            yield _written(folder, recording, heard, was_decoded=False)
        else:
            pending.append(recording)
    results = transcribe_all(decoder, [u.clip for r in pending for u in r.utterances], workers)
    for recording in pending:
        own = list(islice(results, len(recording.utterances)))
        tracks = []
        language = decoder.language
        for utterance, found in zip(recording.utterances, own, strict=True):
            if isinstance(found, BadAudio):
                yield found
                break
            tracks.append(Track(utterance.channel or utterance.clip.channel, found[0].words))
            language = found[0].language or language
        else:
            seconds = max(u.clip.start + stated_length(u.clip) for u in recording.utterances)
            name = recording.utterances[0].recording
            heard = Transcribed(name, language, decoder.writes_prose, seconds, tracks)
            yield _written(folder, recording, heard, was_decoded=True)
    results.close()
