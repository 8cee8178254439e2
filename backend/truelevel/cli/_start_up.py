"""Cut the start-up of a short command, which is about half of its time."""

import gc
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_SELDOM_USED = ("f2py", "fft", "polynomial", "random", "testing")


@contextmanager
def quick_start() -> Iterator[None]:
    """A run makes many objects and hardly any cycles, so searching them for garbage is wasted time."""
    gc.disable()
    # Pydantic would read the metadata of every installed package to look for its plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    try:
        _defer_parts_of_numpy()
        yield
    finally:
        gc.freeze()
        gc.enable()


def _defer_parts_of_numpy() -> None:
    """scipy copies every name in numpy, which would import even its Fortran tools. These load when they are used."""
    import numpy as np

    for name in _SELDOM_USED:
        if f"numpy.{name}" not in sys.modules and (spec := importlib.util.find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, name, module)
