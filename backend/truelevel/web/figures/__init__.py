"""The charts. A module here declares each with `@chart`, and it gets its API route, table and download."""
