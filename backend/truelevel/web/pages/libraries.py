"""Serve plotly.js from the Python package that holds it."""

import functools
import gzip
from importlib.resources import files

from fastapi import APIRouter, Request, Response

from truelevel.web.templating import PLOTLY_URL

public_router = APIRouter()


def plotly_script() -> bytes:
    """Return plotly.min.js."""
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes()


@functools.cache
def _compressed() -> bytes:
    return gzip.compress(plotly_script(), 5)


@public_router.get(PLOTLY_URL)
def get_plotly(request: Request) -> Response:
    """Its address names its version, so a browser may keep it for ever."""
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(_compressed(), media_type="text/javascript", headers=headers | {"Content-Encoding": "gzip"})
    return Response(plotly_script(), media_type="text/javascript", headers=headers)
