"""A `cached_property` for what belongs to one request.

Before Python 3.12 the standard one holds a lock that all instances share, so each request would wait for the others'
queries.
"""

import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:
    from sqlalchemy.util import memoized_property as cached_property

__all__ = ["cached_property"]
