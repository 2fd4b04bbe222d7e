"""The subword tokenizer of a user's recogniser."""

import tarfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import read_bytes

MAX_BYTES = 100 << 20


@dataclass(frozen=True)
class Tokenizer:
    encode: Callable[[str], list[int]]
    unknown: int | None

    def writes(self, text: str) -> bool:
        tokens = self.encode(text)
        return bool(tokens) and self.unknown not in tokens


def _from_archive(path: Path) -> bytes:
    with tarfile.open(path) as archive:
        found = [m for m in archive if m.name.endswith("tokenizer.model") and m.size < MAX_BYTES]
        if len(found) != 1 or not (member := archive.extractfile(found[0])):
            raise ValueError(f"it holds {len(found)} SentencePiece models")
        return member.read()


def _load(source: str) -> Tokenizer:
    path = Path(source)
    if path.is_dir():
        path = next(filter(Path.exists, [path / "tokenizer.model"]), path / "tokenizer.json")
    if path.suffix.lower() in (".model", ".nemo"):
        from sentencepiece import SentencePieceProcessor

        data = (
            _from_archive(path) if path.suffix.lower() == ".nemo" else read_bytes(path, MAX_BYTES)
        )
        pieces = SentencePieceProcessor(model_proto=data)
        return Tokenizer(pieces.encode, pieces.unk_id())
    import tokenizers

    load = tokenizers.Tokenizer.from_file if path.exists() else tokenizers.Tokenizer.from_pretrained
    fast = load(str(path))
    unknown = fast.token_to_id(getattr(fast.model, "unk_token", None) or "<unk>")
    return Tokenizer(lambda text: fast.encode(text, add_special_tokens=False).ids, unknown)


def load_tokenizer(source: str) -> Tokenizer:
    try:
        return _load(source)
    except ImportError as error:
        raise NgraftError("`tokenizer` needs an extra. Install ngraft[nemo].") from error
    except NgraftError:
        raise
    except Exception as error:  # both libraries raise plain Exception
        cause = str(error).strip().partition("\n")[0][:200]
        raise NgraftError(
            f"{source}: cannot load it as a tokenizer ({cause}). Give a .nemo file, a "
            "SentencePiece .model, a tokenizer.json, or a name on the Hugging Face hub."
        ) from error
