"""Keep threads from parsing Python at the same moment, on the Pythons where that fails.

Before 3.11.8, `ast.parse` counts its depth in one place for all threads, and raises SystemError when two overlap
(CPython issue 106905). Debian 12 has such a Python. Requests parse for the editor's help and the hand checks, and so
do numpy, inspect and traceback on their behalf, so a lock round our own calls would not be enough.
"""

import ast
import sys
from functools import cache, wraps
from threading import RLock
from typing import Any


@cache
def lock_parser() -> None:
    """Make `ast.parse` safe for threads, once for the whole process."""
    if sys.version_info[:3] >= (3, 11, 8):
        return
    parse, lock = ast.parse, RLock()

    @wraps(parse)
    def parse_alone(*args: Any, **kwargs: Any) -> Any:
        with lock:
            return parse(*args, **kwargs)

    ast.parse = parse_alone
