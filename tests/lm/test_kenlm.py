from pathlib import Path

import pytest
from support.commands import ngraft, ngraft_json

from ngraft import perplexity, train, write_model
from ngraft.lm.io.kenlm import confirm

BINARY = Path(__file__).parents[1] / "data/printer.kenlm"
TEXT = ["the printer has a paper jam", "the tray is empty"]


def test_ppl_reads_a_kenlm_binary_as_it_reads_the_arpa(write):
    text = write("t.txt", "\ufeffThe printer is EMPTY\r\n\r\nthe toner has a jam\r\n")
    expected = perplexity(train(TEXT), ["the printer is empty", "the toner has a jam"])
    assert ngraft_json("ppl", BINARY, text) == pytest.approx(vars(expected), rel=1e-4)
    cut = write("cut.kenlm", BINARY.read_bytes()[:200])
    assert "cut.kenlm: KenLM cannot load it" in ngraft("ppl", cut, text, fails=True).stderr


def test_kenlm_confirms_only_the_model_that_was_measured(tmp_path):
    write_model(train(TEXT), arpa := tmp_path / "m.arpa")
    assert confirm(train(TEXT), arpa, TEXT).confirmed
    other = confirm(train(TEXT, 2), arpa, TEXT)
    assert not other.confirmed
    assert "KenLM gives adapted.arpa a perplexity of" in other.note
    assert "order 1, so its check is skipped" in confirm(train(TEXT, 1), arpa, TEXT).note
