"""Long lists, a part at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

Item = TypeVar("Item")


@dataclass(frozen=True)
class Window:
    """Which part of a list is wanted."""

    limit: int = 50
    offset: int = 0


FIRST = Window()


@dataclass(frozen=True)
class Listing(Generic[Item]):
    """That part, and the length of the whole list."""

    items: Sequence[Item]
    total: int
    window: Window


def fetch(session: Session, query: Select[Any], window: Window) -> Listing[Any]:
    """Run an ordered query for one window."""
    items = session.scalars(query.limit(window.limit).offset(window.offset)).all()
    if not window.offset and len(items) < window.limit:
        return Listing(items, len(items), window)
    total = session.execute(select(func.count()).select_from(query.order_by(None).subquery())).scalar_one()
    return Listing(items, total, window)
