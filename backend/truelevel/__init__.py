"""Truelevel."""
