"""Scoring many similar texts with a causal language model."""

from collections.abc import Sequence
from copy import deepcopy
from inspect import signature
from typing import Any

from ngraft.errors import NgraftError
from ngraft.speech.backends.hub import pretrained, require_extra, torch_device

ROLE = "a causal language model"
CONTEXT_TOKENS = 256
ROWS_PER_STEP = 128  # of logits, which are large
Tokens = tuple[int, ...]


class NeuralModel:
    """A causal model that reads many texts as one tree, so that shared tokens are read once."""

    def __init__(
        self, name: str, context: str = "", device: str = "auto", revision: str | None = None
    ) -> None:
        """Load a model that reads each text as the line that follows `context`."""
        require_extra("rescore")
        self._tokenizer = pretrained("AutoTokenizer", name, ROLE, revision=revision)
        self._device = torch_device(device)
        network = pretrained("AutoModelForCausalLM", name, ROLE, revision=revision)
        self._network = network.float().to(self._device).eval().requires_grad_(False)
        self._longest = getattr(network.config, "max_position_embeddings", None) or 2048
        start = self._tokenizer.bos_token_id
        self._start = self._tokenizer.eos_token_id if start is None else start
        if self._start is None or network.config.is_encoder_decoder:
            raise NgraftError(
                f"{name}: this is not {ROLE}. Name one like HuggingFaceTB/SmolLM2-135M."
            )
        self._past = dict[str, Any]()
        self._before = 0
        self._shares = self._takes_trees()
        if context and self._shares:
            self._prime(context)

    def _prime(self, context: str) -> None:
        import torch

        room = min(CONTEXT_TOKENS, self._longest // 2)
        *read, self._start = self._start, *self._encode(f"{context}\n")[-room:]
        ids = torch.tensor([read], device=self._device)
        output = self._network.base_model(ids, use_cache=True)
        # transformers is renaming the second to the first.
        taken = signature(self._network.forward).parameters
        name = "cache" if "cache" in taken else "past_key_values"
        self._past = {name: output["cache" if "cache" in output else "past_key_values"]}
        self._before = len(read)

    def _takes_trees(self) -> bool:
        probes = list(map(self.tokens, ["the cat sat down", "the dog ran off", "a dog"]))
        alone = [self._read([probe], False)[0] for probe in probes]
        try:
            together = self._read(probes, True)
        except (RuntimeError, TypeError, ValueError, IndexError):
            return False
        return all(abs(a - b) < 0.01 for a, b in zip(alone, together, strict=True))

    def _encode(self, text: str) -> list[int]:
        return self._tokenizer.encode(text, add_special_tokens=False, split_special_tokens=True)

    def tokens(self, text: str) -> Tokens:
        ids = self._encode(f" {text}" if text else "")
        return (self._start, *ids)[: self._longest - self._before]

    def _read(self, texts: Sequence[Tokens], as_tree: bool) -> list[float]:
        import torch

        prefixes = (text[:stop] for text in texts for stop in range(1, max(len(text), 2)))
        rows = {prefix: row for row, prefix in enumerate(dict.fromkeys(prefixes))}
        inputs: dict[str, Any] = {"input_ids": torch.tensor([[prefix[-1] for prefix in rows]])}
        if as_tree:
            mask = torch.full((len(rows), len(rows)), torch.finfo(torch.float32).min)
            for prefix, row in rows.items():
                mask[row] = mask[rows.get(prefix[:-1], row)]
                mask[row, row] = 0
            mask = torch.nn.functional.pad(mask, (self._before, 0))
            places = torch.tensor([[self._before + len(prefix) - 1 for prefix in rows]])
            inputs |= {"attention_mask": mask[None, None], "position_ids": places}
        inputs = {name: tensor.to(self._device) for name, tensor in inputs.items()}
        inputs |= deepcopy(self._past)  # reading adds to it
        logits = self._network(**inputs, use_cache=bool(self._past)).logits[0]
        totals = torch.cat([part.logsumexp(-1) for part in logits.split(ROWS_PER_STEP)])
        scores = []
        for text in texts:
            own = [rows[text[:stop]] for stop in range(1, len(text))]
            scores.append(float((logits[own, list(text[1:])] - totals[own]).sum()))
        return scores

    def logps(self, texts: Sequence[Tokens]) -> list[float]:
        """Return each text's natural log probability."""
        if self._shares:
            return self._read(texts, True)
        return [self._read([text], False)[0] for text in texts]
