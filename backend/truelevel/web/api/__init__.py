"""The REST routes. Each module's `router` is served under /api/v1 without being listed; see `web.app`."""
