"""Identifiers, which are public, and keys, which are secret and stored only as hashes."""

import hashlib
import re
import secrets

_KEY = re.compile(r"tlk_[\w-]+")


def new_id() -> str:
    """Make an identifier that says nothing about how many others exist."""
    return secrets.token_hex(8)


def new_key() -> str:
    """Make a 192-bit secret. Its prefix lets the logs find and hide it."""
    return "tlk_" + secrets.token_hex(24)


def digest(key: str) -> str:
    """Hash a key. Keys are random, so a slow hash would add nothing."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def hide_keys(text: str) -> str:
    """Blank every key in a text."""
    return _KEY.sub("[key]", text)
