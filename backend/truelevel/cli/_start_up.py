"""Cut the start-up of a short command, which is about half of its time."""

import gc
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_UNUSED_IN_NUMPY = ("f2py", "testing")


@contextmanager
def quick_start() -> Iterator[None]:
    """A run makes many objects and hardly any cycles, so searching them for garbage is wasted time."""
    gc.disable()
    try:
        _defer_unused_numpy()
        yield
    finally:
        gc.freeze()
        gc.enable()


def _defer_unused_numpy() -> None:
    """scipy copies every name in numpy, which would import its Fortran tools and its test helpers."""
    import numpy as np

    for name in _UNUSED_IN_NUMPY:
        if f"numpy.{name}" not in sys.modules and (spec := importlib.util.find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, name, module)
