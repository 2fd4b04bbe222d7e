"""Parakeet's peers: `export FOLDER` makes their graphs, and `PEER FOLDER AUDIO…` prints Kaldi text.

The graphs have the inputs and outputs of NeMo's export, and come from `transformers` and PyTorch.
"""

import json
import os
import sys
from functools import partial
from pathlib import Path

MODEL = "nvidia/parakeet-tdt-0.6b-v3"
RATE = 16000
THREADS = len(os.sched_getaffinity(0))
LONGEST_SECONDS = 25
os.environ["ORT_DISABLE_TELEMETRY"] = "1"


def export(folder: Path) -> None:
    import onnx
    import torch
    from onnxruntime.quantization import QuantType, quantize_dynamic
    from transformers import AutoTokenizer, ParakeetForTDT

    model = ParakeetForTDT.from_pretrained(MODEL, attn_implementation="eager").float().eval()

    def encoder(features, length):
        frames = model.encoder(features.transpose(1, 2)).last_hidden_state
        return frames.transpose(1, 2), (length - 1) // 8 + 1

    def decoder(targets, length, hidden, cell):
        rows, states = model.decoder.lstm(model.decoder.embedding(targets), (hidden, cell))
        return rows.transpose(1, 2), length + 0, *states

    def joiner(frame, prediction):
        frame = model.encoder_projector(frame.transpose(1, 2))
        return model.joint(model.decoder.decoder_projector(prediction.transpose(1, 2)), frame)[None]

    def decoder_joint(frame, *inputs):
        prediction, *rest = decoder(*inputs)
        return joiner(frame, prediction), *rest

    def write(name, function, inputs, outputs, axes=None):
        module = torch.nn.Module()
        module.model, module.forward = model, function
        names = {"input_names": [*inputs], "output_names": outputs, "dynamic_axes": axes}
        torch.onnx.export(module, (*inputs.values(),), str(folder / name), dynamo=False, **names)

    folder.mkdir(parents=True, exist_ok=True)
    one, state = torch.ones(1, dtype=torch.int32), torch.zeros(2, 1, 640)
    step = {"targets": one[None], "target_length": one}
    step |= {"input_states_1": state, "input_states_2": state.clone()}
    after = ["outputs", "prednet_lengths", "output_states_1", "output_states_2"]
    frame = {"encoder_outputs": torch.zeros(1, 1024, 1)}
    write("decoder-model.onnx", decoder, step, after)
    write("joiner-model.onnx", joiner, frame | {"prediction": torch.zeros(1, 640, 1)}, ["outputs"])
    write("decoder_joint-model.onnx", decoder_joint, frame | step, after)
    audio = {"audio_signal": torch.zeros(1, 128, 200), "length": torch.tensor([200])}
    axes = {"audio_signal": {2: "time"}, "outputs": {2: "frames"}}
    write("encoder-model.onnx", encoder, audio, ["outputs", "encoded_lengths"], axes)

    graph = onnx.load(folder / "encoder-model.onnx", load_external_data=False)
    for_sherpa = {
        "vocab_size": "8192", "normalize_type": "per_feature", "pred_rnn_layers": "2",
        "pred_hidden": "640", "subsampling_factor": "8", "model_type": "EncDecRNNTBPEModel",
        "url": MODEL, "feat_dim": "128",
    }  # fmt: skip
    onnx.helper.set_model_props(graph, for_sherpa)
    onnx.save(graph, folder / "encoder-model.onnx")
    for name in ("encoder", "decoder_joint", "decoder", "joiner"):
        kind = QuantType.QUInt8 if name == "encoder" else QuantType.QInt8
        files = folder / f"{name}-model.onnx", folder / f"{name}-model.int8.onnx"
        quantize_dynamic(*files, weight_type=kind)
    pieces = [*AutoTokenizer.from_pretrained(MODEL).convert_ids_to_tokens(range(8192)), "<blk>"]
    (folder / "bpe.vocab").write_text("".join(f"{p}\t{-n}\n" for n, p in enumerate(pieces[:-1])))
    (folder / "config.json").write_text(json.dumps({"features_size": 128}))
    (folder / "vocab.txt").write_text("".join(f"{p} {n}\n" for n, p in enumerate(pieces)))


def onnx_asr(folder: Path, quantization: str | None = None):
    import onnx_asr
    import onnxruntime
    from faster_whisper.vad import VadOptions, get_speech_timestamps

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = THREADS
    model = onnx_asr.load_model(
        "nemo-conformer-tdt", folder, quantization=quantization, sess_options=options
    )

    def transcribe(samples):
        # Its own detector is a download from a third party. This is the same model.
        cuts = [{"start": 0, "end": len(samples)}]
        if len(samples) > LONGEST_SECONDS * RATE:
            cuts = get_speech_timestamps(samples, VadOptions(max_speech_duration_s=20))
        return " ".join(model.recognize(samples[cut["start"] : cut["end"]]) for cut in cuts)

    return transcribe


def sherpa_onnx(folder: Path):
    import sherpa_onnx

    recogniser = sherpa_onnx.OfflineRecognizer.from_transducer(
        *(str(folder / f"{name}-model.int8.onnx") for name in ("encoder", "decoder", "joiner")),
        str(folder / "vocab.txt"),
        THREADS,
        model_type="nemo_transducer",
        decoding_method="modified_beam_search",
        hotwords_file=os.environ["HOTWORDS"],
        modeling_unit="bpe",
        bpe_vocab=str(folder / "bpe.vocab"),
    )

    def transcribe(samples):
        stream = recogniser.create_stream()
        stream.accept_waveform(RATE, samples)
        recogniser.decode_stream(stream)
        return stream.result.text

    return transcribe


def faster_whisper(folder: Path, fused: bool = False, **options):
    from faster_whisper import WhisperModel

    model = WhisperModel(str(folder), "cpu", compute_type="int8", cpu_threads=THREADS)
    if fused:
        import ngraft

        model = ngraft.fuse(model, os.environ["MODEL"], os.environ["TERMS"])
    return lambda samples: "".join(s.text for s in model.transcribe(samples, "en", **options)[0])


def with_hotwords(folder: Path):
    hotwords = ", ".join(Path(os.environ["HOTWORDS"]).read_text().splitlines())
    # Hotwords and the previous text would together fill Whisper's 448 positions.
    options = {"hotwords": hotwords, "condition_on_previous_text": False}
    return faster_whisper(folder, vad_filter=True, **options)


PEERS = {
    "onnx-asr, float32": onnx_asr,
    "onnx-asr, int8": partial(onnx_asr, quantization="int8"),
    "sherpa-onnx, int8, hotwords": sherpa_onnx,
    "faster-whisper base, int8": faster_whisper,
    "faster-whisper turbo": partial(faster_whisper, vad_filter=True),
    "faster-whisper turbo, fused": partial(faster_whisper, vad_filter=True, fused=True),
    "faster-whisper turbo, hotwords": with_hotwords,
}

if __name__ == "__main__":
    peer, folder, *files = sys.argv[1:]
    if peer == "export":
        export(Path(folder))
    else:
        from faster_whisper import decode_audio

        transcribe = PEERS[peer](Path(folder))
        for file in files:
            print(Path(file).stem, transcribe(decode_audio(file)).strip())
