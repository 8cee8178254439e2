"""What every request passes first: the Host check, the cross-site check, the size limit, headers and the log."""

import ipaddress
import logging
import re
import socket
import time
from urllib.parse import urlsplit

from fastapi import Request, Response
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from truelevel.building import MAX_FILE_BYTES
from truelevel.service.access import Visitor
from truelevel.service.keys import hide_keys, new_id
from truelevel.service.settings import Settings
from truelevel.web.problems import problem

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
MAX_BODY_BYTES = MAX_FILE_BYTES + 2**20
"""A building file, and room for the form around it."""

_HEADERS = {
    # Plotly cannot lay out a chart without inline styles.
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Robots-Tag": "noindex",
}
_HOST = re.compile(r"(?:\[(?P<address>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+))(?::\d{1,5})?")
_log = logging.getLogger("truelevel.request")


class Guard:
    """ASGI middleware."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._public_url = settings.public_url
        public_host = urlsplit(settings.public_url or "").hostname
        self._hosts = {"localhost", socket.gethostname().lower(), public_host, *settings.allowed_hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = Request(scope)
        request.state.visitor, request.state.user_id, request.state.request_id = Visitor(), None, new_id()
        path: str = scope["path"]
        started, status = time.perf_counter(), 500

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                # Files are checked at each use, so that an upgrade shows at once. Nothing else is kept at all.
                headers.setdefault("Cache-Control", "no-cache" if path.startswith("/static/") else "no-store")
                if hide_keys(path) != path:
                    # A form needs its Origin header, which "no-referrer" would blank.
                    headers["Referrer-Policy"] = "strict-origin" if path.startswith("/password/") else "no-referrer"
                for name, value in (_HEADERS | {"X-Request-Id": request.state.request_id}).items():
                    headers.setdefault(name, value)
            await send(message)

        try:
            await (self._refusal(request) or self._app)(scope, receive, send_with_headers)
        finally:
            if status >= 400 or not path.startswith(("/static/", "/health", "/ready")):
                facts = {"method": request.method, "path": path[:300], "status": status, "user": request.state.user_id}
                facts |= {"ms": round(1000 * (time.perf_counter() - started)), "request": request.state.request_id}
                _log.info("request", extra={"facts": facts})

    def _refusal(self, request: Request) -> Response | None:
        if not self._is_our_host(request.headers.get("host", "")):
            return problem(400, "This server does not answer to that name. See TRUELEVEL_PUBLIC_URL in its manual.")
        if "\0" in request.scope["path"] or b"%00" in request.scope["query_string"]:
            return problem(400, "An address cannot hold a null character.")
        if request.method not in SAFE_METHODS and self._is_cross_site(request):
            return problem(403, "This request did not come from Truelevel's own pages. Programs send an API token.")
        length = request.headers.get("content-length", "")
        if length.isdecimal() and int(length) > MAX_BODY_BYTES:
            return problem(413, f"The upload has {int(length) / 2**20:.0f} MB; the limit is {MAX_FILE_BYTES >> 20} MB.")
        return None

    def _is_our_host(self, header: str) -> bool:
        """Another site can point its own name at this machine and read the answers. It cannot do so with a number."""
        if (match := _HOST.fullmatch(header.lower())) is None:
            return False
        host = match["address"] or match["name"]
        try:
            ipaddress.ip_address(host)
        except ValueError:
            return host in self._hosts
        return True

    def _is_cross_site(self, request: Request) -> bool:
        """Go by the headers that a browser sets and a page cannot, so that no form needs a hidden token."""
        if request.headers.get("authorization", "").lower().startswith("bearer "):
            return False  # Another site cannot add this header, and the cookies are then ignored.
        if site := request.headers.get("sec-fetch-site"):
            return site != "same-origin"
        if origin := request.headers.get("origin", "").lower():
            host = request.headers["host"].lower()
            return origin not in (f"{request.scope['scheme']}://{host}", f"https://{host}", self._public_url)
        return "cookie" in request.headers
