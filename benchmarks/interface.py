"""Every command and public function as a whole process, beside a peer or a floor.

SRILM's `ngram` and `ngram-count` must be on PATH.
"""

import os
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from common import NGRAFT, Cost, measure, parser, script
from figures import record
from whisper_common import converted

HERE = Path(__file__).resolve().parent
HEADER = ["Call", "Small: cold, warm", "Large: first, again", "Peak MB", "Peer or floor", "Ratio"]
MADE = ("out", "out.arpa", "out.csv", "out.txt", "results", "docs.yaml", ".snakemake")


@dataclass(frozen=True)
class Peer:
    name: str
    command: str


@dataclass(frozen=True)
class Call:
    command: str  # a command line, or after `ngraft.` Python
    peer: Peer
    caches_input: bool = False


def reading(files: str) -> Peer:
    return Peer("Reading the input", f"PEER read {files}")


def srilm(arguments: str) -> Peer:
    return Peer("SRILM", arguments.replace("ngram ", "ngram -unk "))


START = Peer("Starting Python", "PEER read")
COUNT = srilm("ngram-count -text text.txt -ukndiscount -interpolate -gt3min 1 -lm out.arpa")
MIX = srilm("ngram -lm b.arpa -mix-lm a.arpa -write-lm out.arpa")
PRUNE = srilm("ngram -lm a.arpa -prune 1e-8 -write-lm out.arpa")
REWRITE = srilm("ngram -lm a.arpa -write-lm out.arpa")
KENLM = Peer("KenLM", "PEER kenlm a.arpa text.txt")
JIWER = Peer("jiwer", "PEER jiwer said.txt heard1.txt")
LXML = Peer("Parsing with lxml", "PEER lxml page.html")
LXML_DOCS = Peer("Parsing with lxml", "PEER lxml docs")
SPHINX = Peer("Decoding with PocketSphinx", "PEER pocketsphinx talk.wav")
PARAKEET = Peer("onnx-asr, float32", "PARAKEET 'onnx-asr, float32' WORK/peers talk.wav")
DRY_RUN = Peer("`snakemake -n`", "SNAKEMAKE -n --configfile config.yaml")
ADAPTED = "--model kept/made --terms names.txt"
TEXT = "open('text.txt')"
A, B = "ngraft.read_model('a.arpa')", "ngraft.read_model('b.arpa')"
LEXICON = "ngraft.read_lexicon('base.dict')"

CALLS = {
    "adapt": Call("ngraft adapt docs --engine none", LXML_DOCS, caches_input=True),
    "run": Call("ngraft run config.yaml", DRY_RUN, caches_input=True),
    "init": Call("ngraft init out", START),
    "clean": Call("ngraft clean -n --output kept", START),
    "transcribe": Call(f"ngraft transcribe talk.wav {ADAPTED}", PARAKEET),
    "serve": Call("PEER first_reply serve kept/made --terms names.txt", PARAKEET),
    "terms": Call("ngraft terms docs -o out.csv", LXML_DOCS),
    "learn": Call("ngraft learn after --terms out.csv", reading("after")),
    "compare": Call("ngraft compare before after -o out/page.html", reading("before after")),
    "wer": Call("ngraft wer said.txt heard1.txt", JIWER),
    "combine": Call(
        "ngraft combine heard1.txt heard2.txt heard3.txt -o out.txt",
        Peer("Aligning with jiwer", "PEER jiwer heard1.txt heard2.txt heard3.txt"),
    ),
    "record": Call("PEER first_reply record talk.txt -o out", reading("talk.txt")),
    "find": Call("ngraft find 'modern type' talk.wav", SPHINX, caches_input=True),
    "align": Call("ngraft align talk.wav talk.txt -o out/talk.srt", SPHINX),
    "extract": Call("ngraft extract page.html", LXML),
    "normalize": Call("ngraft normalize prose.txt", reading("prose.txt")),
    "train": Call("ngraft train text.txt -o out.arpa", COUNT),
    "mix": Call("ngraft mix b.arpa a.arpa --weights 0.5,0.5 -o out.arpa", MIX),
    "prune": Call("ngraft prune a.arpa --threshold 1e-8 -o out.arpa", PRUNE),
    "convert": Call("ngraft convert a.arpa -o out.arpa", REWRITE),
    "ppl": Call("ngraft ppl a.arpa text.txt", KENLM),
    "g2p": Call("ngraft g2p --lexicon base.dict words.txt", reading("base.dict words.txt")),
    "run()": Call("ngraft.run('config.yaml')", DRY_RUN, caches_input=True),
    "read_results()": Call("ngraft.read_results('kept/made').links", START),
    "extract_text()": Call("ngraft.extract_text('page.html')", LXML),
    "normalize()": Call("ngraft.normalize(open('prose.txt').read())", reading("prose.txt")),
    "read_model(), write_model()": Call(f"ngraft.write_model({A}, 'out.arpa')", REWRITE),
    "train()": Call(f"ngraft.write_model(ngraft.train({TEXT}), 'out.arpa')", COUNT),
    "mix()": Call(f"ngraft.write_model(ngraft.mix([{B}, {A}], [0.5, 0.5]), 'out.arpa')", MIX),
    "prune()": Call(f"ngraft.write_model(ngraft.prune({A}, threshold=1e-8), 'out.arpa')", PRUNE),
    "perplexity()": Call(f"ngraft.perplexity({A}, {TEXT})", KENLM),
    "tune_weights()": Call(
        f"ngraft.tune_weights([{B}, {A}], open('said.txt'))", reading("a.arpa b.arpa said.txt")
    ),
    "read_lexicon(), write_lexicon()": Call(
        f"ngraft.write_lexicon({LEXICON}, 'out.txt')", reading("base.dict")
    ),
    "Pronouncer()": Call(
        f"ngraft.Pronouncer({LEXICON}).pronounce(open('words.txt').read().split())",
        reading("base.dict words.txt"),
    ),
    "load_decoder()": Call(
        "ngraft.load_decoder(model='kept/made', terms='names.txt').transcribe('talk.wav')", PARAKEET
    ),
    "fuse()": Call(
        "PEER faster_whisper WORK/ct2-base kept/made",
        Peer("faster-whisper base", "PEER faster_whisper WORK/ct2-base"),
    ),
    "WhisperFusion()": Call(
        "PEER transformers kept/made", Peer("`transformers`, whisper-tiny", "PEER transformers")
    ),
    "word_error_rate()": Call(
        "ngraft.word_error_rate([*open('said.txt')], [*open('heard1.txt')])", JIWER
    ),
    "find_in_audio()": Call(
        "ngraft.find_in_audio('modern type', 'talk.wav')", SPHINX, caches_input=True
    ),
    "align_audio(), write_alignment()": Call(
        "ngraft.write_alignment(ngraft.align_audio('talk.wav', 'talk.txt'), 'out/talk.srt')", SPHINX
    ),
}


def timed(command: str, folder: Path) -> Cost:
    for name in MADE:
        shutil.rmtree(folder / name, ignore_errors=True)
        (folder / name).unlink(missing_ok=True)
    if command.startswith("ngraft."):
        return measure(sys.executable, "-c", f"import ngraft; {command}", cwd=folder)
    programs = {
        "ngraft": NGRAFT,
        "PEER": [sys.executable, HERE / "interface_peers.py"],
        "PARAKEET": [sys.executable, HERE / "parakeet_peers.py"],
        "SNAKEMAKE": [sys.executable, "-m", "snakemake", "-s", HERE.parent / "workflow/Snakefile"],
    }
    program, *words = shlex.split(command)
    words = [word.replace("WORK", str(folder.parents[1])) for word in words]
    return measure(*programs.get(program, [program]), *words, cwd=folder)


def empty_caches(root: Path) -> None:
    """Leave no compiled code, converted model or index. Downloads stay."""
    for folder in (root / "caches", root / "small/cache", root / "large/cache"):
        shutil.rmtree(folder, ignore_errors=True)
    os.environ["NGRAFT_CACHE"] = str(root / "caches/ngraft")
    os.environ["NUMBA_CACHE_DIR"] = str(root / "caches/numba")


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--calls", nargs="+", default=[*CALLS], choices=CALLS)
    given = arguments.parse_args()
    script("interface_inputs.py", given.data, given.web, given.work)
    converted(given.work, "base")
    if not (given.work / "peers").exists():
        script("parakeet_peers.py", "export", given.work / "peers")
    root = given.work / "interface"
    peers: dict[Peer, Cost] = {}
    for name in given.calls:
        call = CALLS[name]
        empty_caches(root)
        small = [timed(call.command, root / "small") for _ in range(2)]
        large = [timed(call.command, root / "large") for _ in range(1 + call.caches_input)]
        if call.peer not in peers:
            peers[call.peer] = timed(call.peer.command, root / "large")
        peer = peers[call.peer]
        ratio = large[0].seconds / peer.seconds
        row = [
            f"`{name}`",
            *(", ".join(f"{cost.seconds:.1f}" for cost in costs) for costs in (small, large)),
            f"{large[0].megabytes:.0f}",
            f"{call.peer.name}, {peer.seconds:.2f}",
            f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}",
        ]
        record("functions" if "(" in name else "commands", HEADER, [row])


if __name__ == "__main__":
    main()
