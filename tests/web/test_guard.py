import os
import re
import signal

import pytest

from ngraft.sources.parser_pool import parsed, parser_pool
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
    with parser_pool() as pool:
        with pytest.raises(Unreadable, match=reason):
            parsed(pool.schedule(parser, [page], timeout=0.5 if page == "stalls" else 30))
        assert parsed(pool.schedule(parser, ["good"], timeout=30)) == 0.25
