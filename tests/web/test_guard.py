import os
import re
import signal

import pytest

from ngraft.sources.parser_process import ParserProcess
from ngraft.text.formats.account import Unreadable


def parser(page):
    if page == "stalls":
        re.match("(a+)+$", "a" * 60 + "b")
    if page == "crashes":
        os.kill(os.getpid(), signal.SIGKILL)
    return 1 / len(page)


@pytest.mark.parametrize(
    ("page", "reason"), [("stalls", "timed out"), ("crashes", "crashed"), ("", "ZeroDivisionError")]
)
def test_a_parser_that_goes_wrong_costs_one_page(page, reason):
    with ParserProcess(parser) as parse:
        with pytest.raises(Unreadable, match=reason):
            parse(0.5, page)
        assert parse(30, "good") == 0.25
