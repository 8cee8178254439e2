"""Find the route of an address quickly. FastAPI prepares to try each in turn, and there are hundreds."""

from fastapi import APIRouter
from fastapi.routing import iter_route_contexts
from starlette.routing import Match, compile_path
from starlette.types import Scope


class ScreenedRouter(APIRouter):
    """Holds one router under a prefix, and passes over it when an address fits none of its paths."""

    def __init__(self, router: APIRouter, prefix: str) -> None:
        super().__init__()
        self.include_router(router, prefix=prefix)
        self._patterns = [compile_path(route.path or "")[0] for route in iter_route_contexts(self.routes)]

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        """Ask the routes only if one of them could match."""
        path = scope["path"].removeprefix(scope.get("root_path", ""))
        for pattern in self._patterns:
            if pattern.match(path):
                return super().matches(scope)
        return Match.NONE, {}
