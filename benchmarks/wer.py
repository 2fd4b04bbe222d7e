"""WER on the printing domain's recordings, with each decoder."""

from common import Targets, domain_config, parser, run
from figures import record

REQUIRED = {"pocketsphinx": 17.5, "ctc:facebook/wav2vec2-base-960h": 2.7}

if __name__ == "__main__":
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--decoders", nargs="+", default=list(REQUIRED), choices=REQUIRED)
    folders, targets, rows = arguments.parse_args(), Targets(), []
    for decoder in folders.decoders:
        config = domain_config(folders, "printing") | {"name": f"printing-{decoder.split(':')[0]}"}
        config["evaluate"] |= {
            "audio": str(folders.data / "domains/printing/audio"),
            "decoder": decoder,
        }
        systems = run(folders.work, config)[1]["audio"]["audio"]
        rows.append([decoder, *(f"{each['wer']:.1f}" for each in systems.values())])
        targets.at_most(decoder, systems["adapted"]["wer"], REQUIRED[decoder])
    record("decoders", ["Decoder", "Base", "Base + seed", "Adapted"], rows)
    targets.finish()
