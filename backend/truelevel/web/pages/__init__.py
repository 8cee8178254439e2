"""The pages. Each module's `router` is served without being listed; see `web.app`."""
