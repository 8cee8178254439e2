"""Approximate methods, which are there to be measured against the full ones."""
