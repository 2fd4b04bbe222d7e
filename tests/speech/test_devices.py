"""Models and machines on which plain faster-whisper works."""

import json
import shutil

import pytest
from support.commands import ngraft
from support.world import SPEECH

from ngraft import NgraftError, fuse, load_decoder
from ngraft.speech.backends.hub import on_device

JAM = SPEECH / "jam.flac"


def lacking_cublas(device):
    if device == "cuda":
        raise RuntimeError("Library libcublas.so.12 is not found or cannot be loaded")
    return device


def test_auto_leaves_a_gpu_that_fails_and_cuda_names_the_cause(caplog):
    assert on_device("auto", True, str) == "cuda"
    assert on_device("auto", True, lacking_cublas) == "cpu"
    assert "libcublas" in caplog.text and "the CPU is used" in caplog.text
    with pytest.raises(NgraftError, match="libcublas"):
        on_device("cuda", True, lacking_cublas)


def changed_copy(converted, folder, **changes):
    shutil.copytree(converted, folder)
    config = json.loads((folder / "config.json").read_text())
    (folder / "config.json").write_text(json.dumps(config | changes))
    return folder


@pytest.mark.needs("PyTorch")
@pytest.mark.parametrize("changes", [{"alignment_heads": [[25, 6], [2, 19]]}, {"lang_ids": []}])
def test_a_conversion_with_a_faulty_config_is_transcribed_and_fused(converted, tmp_path, changes):
    from faster_whisper import WhisperModel

    folder = changed_copy(converted, tmp_path / "model", **changes)
    assert "paper jam" in ngraft("transcribe", JAM, "--decoder", f"faster-whisper:{folder}").stdout
    whisper = fuse(WhisperModel(str(folder), "cpu"), terms={"PayperJamm": ["paper jamb"]})
    [segment] = whisper.transcribe(str(JAM), language="en")[0]
    assert "PayperJamm" in segment.text


@pytest.mark.needs("PyTorch")
def test_the_network_decides_the_mel_bins(converted, tmp_path):
    folder = changed_copy(converted, tmp_path / "model")
    (folder / "preprocessor_config.json").write_text('{"feature_size": 128}')
    assert "paper jam" in load_decoder(f"faster-whisper:{folder}").transcribe(JAM).text


@pytest.mark.needs("PyTorch")
def test_a_gpus_compute_type_and_a_gpu_that_is_not_there_give_way(converted, monkeypatch, caplog):
    monkeypatch.setattr("ctranslate2.get_cuda_device_count", lambda: 1)
    decoder = load_decoder(f"faster-whisper:{converted}", compute_type="float16")
    assert "paper jam" in decoder.transcribe(JAM).text
    assert "the CPU is used" in caplog.text and "cannot compute in float16" in caplog.text
