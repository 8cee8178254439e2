import ast
import gc
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from truelevel.web.parser_lock import lock_parser

LINES = 2000


@pytest.fixture
def collections_switch_threads():
    def pause(*_):
        time.sleep(1e-4)

    gc.callbacks.append(pause)
    yield
    gc.callbacks.remove(pause)


def lines_parsed(depth):
    return lines_parsed(depth - 1) if depth else len(ast.parse("a = b + c * d\n" * LINES).body)


@pytest.mark.usefixtures("site", "collections_switch_threads")
def test_the_threads_of_a_server_can_parse_at_once():
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(lines_parsed, range(12))) == [LINES] * 12


def test_a_second_application_adds_no_second_lock():
    lock_parser()
    parse = ast.parse
    lock_parser()
    assert ast.parse is parse
