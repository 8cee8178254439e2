"""What jobs make, stored one value a row and read only when asked for.

A value is an array (NumPy's .npy format, never pickled), bytes, or anything that JSON can hold. Its `encoding` is
"npy", "bytes" or "json", with "+zlib" added where compressing paid.
"""

import functools
import io
import json
import zlib
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray
from sqlalchemy import Select, bindparam, func, select
from sqlalchemy.orm import Session

from truelevel.service.cache import SizedCache
from truelevel.service.database import Database
from truelevel.service.errors import NotFound
from truelevel.service.models import Output

_SAMPLES, _SAMPLE_BYTES = 16, 4096
_BYTES_TOGETHER = 2**19
_HEADER_START = 10
"""In version 1.0 of .npy, which NumPy writes for any array without named fields. A newline ends the header."""
_SIZES = select(Output.name, func.length(Output.content)).where(Output.job_id == bindparam("job_id"))
_OF_JOB = select(Output.name, Output.encoding, Output.content).where(Output.job_id == bindparam("job_id"))
_NAMED = _OF_JOB.where(Output.name == bindparam("name"))
_SMALLER = _OF_JOB.where(func.length(Output.content) < bindparam("size"))
_contents: SizedCache[tuple[str, Any]] = SizedCache(256 * 2**20)
_sizes: SizedCache[dict[str, int]] = SizedCache(8 * 2**20)
_small: SizedCache[dict[str, tuple[str, bytes]]] = SizedCache(64 * 2**20)


def encode(value: object) -> tuple[str, bytes]:
    """Return a value's encoding and content."""
    if isinstance(value, np.ndarray | np.generic):
        file = io.BytesIO()
        np.save(file, value, allow_pickle=False)
        encoding, content = "npy", file.getvalue()
    elif isinstance(value, bytes):
        encoding, content = "bytes", value
    else:
        encoding, content = "json", json.dumps(value, allow_nan=False).encode()
    return (f"{encoding}+zlib", zlib.compress(content, 1)) if _compresses(content) else (encoding, content)


def _compresses(content: bytes) -> bool:
    """Try a sample first: on dense floating-point numbers zlib is slow and saves little."""
    stride = max(len(content) // _SAMPLES, _SAMPLE_BYTES)
    sample = b"".join(content[start : start + _SAMPLE_BYTES] for start in range(0, len(content), stride))
    return len(zlib.compress(sample, 1)) < 0.6 * len(sample)


class Outputs(Mapping[str, Any]):
    """The outputs of a finished job. Arrays are read-only, since every request shares them."""

    def __init__(self, database: Database, job_id: str) -> None:
        self._database = database
        self._job_id = job_id
        self._sizes = _sizes.get(job_id, self._load_sizes)

    def __getitem__(self, name: str) -> Any:
        if name not in self._sizes:
            raise KeyError(name)
        encoding, value = _contents.get((self._job_id, name), lambda: self._load(name))
        return json.loads(value) if encoding == "json" else value

    def __contains__(self, name: object) -> bool:
        return name in self._sizes

    def __iter__(self) -> Iterator[str]:
        return iter(self._sizes)

    def __len__(self) -> int:
        return len(self._sizes)

    def stored_bytes(self) -> int:
        """The room that they take in the database."""
        return sum(self._sizes.values())

    def _load_sizes(self) -> tuple[dict[str, int], int]:
        with self._database.engine.connect() as connection:
            rows = connection.execute(_SIZES, {"job_id": self._job_id}).all()
        return dict(sorted((name, size) for name, size in rows)), 150 * (len(rows) + 1)

    def _fetch(self, query: Select[str, str, bytes], **given: object) -> dict[str, tuple[str, bytes]]:
        with self._database.engine.connect() as connection:
            rows = connection.execute(query, {"job_id": self._job_id, **given}).all()  # Quicker than row by row.
        return {name: (encoding, content) for name, encoding, content in rows}

    def _fetch_small(self) -> tuple[dict[str, tuple[str, bytes]], int]:
        """A page reads dozens of small arrays, and a query for each would cost more than all else that it does."""
        sizes = sorted(self._sizes.values())
        beyond = (size for size, total in zip(sizes, accumulate(sizes), strict=True) if total > _BYTES_TOGETHER)
        rows = self._fetch(_SMALLER, size=next(beyond, _BYTES_TOGETHER + 1))
        return rows, sum(len(content) + 300 for _, content in rows.values())

    def _load(self, name: str) -> tuple[tuple[str, Any], int]:
        row = _small.get(self._job_id, self._fetch_small).get(name) or self._fetch(_NAMED, name=name).get(name)
        if row is None:
            raise NotFound("These results have just been deleted.")
        encoding, value = _decoded(*row)
        return (encoding, value), (value.nbytes if encoding == "npy" else len(value)) + 600


def one_array(session: Session, job_id: str, name: str) -> NDArray[Any] | None:
    """Read one array of a job, if it has it, and none of the others."""
    row = session.execute(_NAMED, {"job_id": job_id, "name": name}).first()
    return None if row is None else _decoded(row.encoding, row.content)[1]


def _decoded(stored_as: str, stored: bytes) -> tuple[str, Any]:
    """JSON stays as bytes, so that each reader gets a value of its own."""
    encoding, _, compression = stored_as.partition("+")
    content = zlib.decompress(stored) if compression else stored
    return encoding, _array(content) if encoding == "npy" else content


def _array(content: bytes) -> NDArray[Any]:
    """Read a .npy file in place, and so read-only. `numpy.load` would copy it, and parse every header afresh."""
    start = content.index(b"\n", _HEADER_START) + 1
    shape, is_fortran, dtype = _header(content[:start])
    return np.ndarray(shape, dtype, content, start, order="F" if is_fortran else "C")


@functools.lru_cache(maxsize=1024)
def _header(header: bytes) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    npy.read_magic(file := io.BytesIO(header))
    shape, is_fortran, dtype = npy.read_array_header_1_0(file)
    if dtype.hasobject:
        raise ValueError("a stored array cannot hold objects")
    return shape, is_fortran, dtype
