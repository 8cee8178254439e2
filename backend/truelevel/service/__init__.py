"""Projects, runs, accounts and links: their rules and their database. Nothing here knows about HTTP."""
