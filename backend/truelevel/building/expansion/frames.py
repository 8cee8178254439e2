"""Cut members into segments at every node on them."""

from itertools import pairwise

import numpy as np

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.cautions import counted
from truelevel.building.expansion.exposure import member_humidities
from truelevel.building.expansion.nodes import NodeSet
from truelevel.building.expansion.placed_building import PlacedBuilding
from truelevel.building.expansion.placed_members import TypicalMember
from truelevel.building.model import RELEASES, Life, Members, Segments
from truelevel.building.plan import TOLERANCE_M
from truelevel.errors import InputError, Problem

_MOST_RIGID = 0.99
"""A segment wholly inside a rigid zone keeps a little length to bend over, which makes it stiff but not singular."""


def gather_members(placed: PlacedBuilding) -> Members:
    """Put the members into arrays."""
    typical, repeats, storey = placed.members.typical, placed.members.repeats, placed.members.storey
    kind = np.array([member.kind for member in typical], dtype=str)[repeats]
    sections = [placed.building.sections[member.entry.section or ""] for member in typical]
    humidities = np.array([section.humidity_percent or 0.0 for section in sections])[repeats]
    return Members(
        kind=kind,
        entry=np.array([member.line.entry for member in typical], dtype=np.intp)[repeats],
        storey=storey,
        section=np.array([member.entry.section for member in typical], dtype=str)[repeats],
        name=np.array([member_name(member) for member in typical], dtype=str)[repeats],
        nodes=placed.members.ends,
        life=placed.members.life,
        concrete_life=_concrete_life(placed),
        humidity_percent=member_humidities(placed, kind == "column", storey, humidities),
    )


def _concrete_life(placed: PlacedBuilding) -> Life:
    members, life, programme = placed.members, placed.members.life, placed.programme
    cast, joins = life.cast.copy(), life.joins.copy()
    is_late = np.array([bool(member.entry.concrete_joins) for member in members.typical], dtype=bool)
    for n in np.flatnonzero(is_late[members.repeats]).tolist():
        entry, storey, path = members[n].entry, members.storey[n], (*members[n].path, "concrete_joins")
        assert entry.concrete_joins is not None
        joins[n] = programme.day(entry.concrete_joins, float(programme.floor_joins[storey]), path)
        cast[n] = joins[n] - (entry.age_at_joining_days or placed.building.schedule.age_at_joining_days)
        if not life.joins[n] <= joins[n] < life.removed[n]:
            message = f"on storey {storey} it falls on {programme.describe(joins[n])}, when no steel is there"
            raise InputError(Problem(message, path))
    return Life(cast, joins, life.removed)


def member_name(member: TypicalMember) -> str:
    """Name a column by its head, and anything else by its span."""
    return member.line.end if member.kind == "column" else f"{member.line.start}-{member.line.end}"


def cut_members(placed: PlacedBuilding, members: Members, xyz: Floats) -> Segments:
    """Return the segments of every member."""
    member, nodes = _cuts(placed.nodes, members.nodes)
    span = xyz[nodes[:, 1]] - xyz[nodes[:, 0]]
    length = np.linalg.norm(span, axis=1)
    reached = np.cumsum(length) - length
    offset = reached - reached[np.searchsorted(member, member)]
    whole = np.bincount(member, length, len(placed.members))
    angle, rigidity, clear, zones, releases = _end_details(placed)
    if (short := np.flatnonzero(zones.sum(axis=1) >= whole)).size:
        bad = int(short[0])
        message = f"the end zones fill all {whole[bad]:g} m of {placed.member_name(bad)}"
        raise InputError(Problem(message, (*placed.members[bad].path, "end_zones_m")))
    from_ends = np.column_stack([offset, whole[member] - offset - length])

    def within(end_lengths: Floats) -> Floats:
        return np.asarray(np.clip(end_lengths[member] - from_ends, 0, length[:, None]))

    rigid = within(zones * rigidity[:, None])
    rigid *= np.minimum(1, _MOST_RIGID * length / np.maximum(rigid.sum(axis=1), 1e-12))[:, None]
    _warn_of_doubles(placed, members, member, nodes)
    whole_span = xyz[members.nodes[:, 1]] - xyz[members.nodes[:, 0]]
    upright = (members.kind == "column") | (np.hypot(whole_span[:, 0], whole_span[:, 1]) < TOLERANCE_M)
    return Segments(
        member=member,
        nodes=nodes,
        axes=_axes(span / length[:, None], upright[member], angle[member]),
        length=length,
        offset=offset,
        releases=releases[member] & (from_ends < 1e-6)[:, :, None],
        rigid=rigid,
        weightless=within(zones * clear[:, None]),
    )


def _cuts(nodes: NodeSet, ends: Ints) -> tuple[Ints, Ints]:
    """Return the member and the two nodes of each segment."""
    may_be_cut = nodes.may_pass_nodes(ends)
    whole = np.flatnonzero(~may_be_cut)
    cuts = [
        (n, *pair) for n in np.flatnonzero(may_be_cut).tolist() for pair in pairwise(nodes.along(*ends[n].tolist()))
    ]
    table = np.vstack([np.column_stack([whole, ends[whole]]), np.array(cuts, dtype=np.intp).reshape(-1, 3)])
    table = table[np.argsort(table[:, 0], kind="stable")]
    return table[:, 0], table[:, 1:]


def _end_details(placed: PlacedBuilding) -> tuple[Floats, Floats, Floats, Floats, Flags]:
    """Return each member's angle, rigidity of zones, whether it weighs its clear length, zones and releases."""
    distinct: dict[tuple[int, bool, bool], int] = {}
    rows: list[list[float]] = []
    index = []
    for member in placed.members.typical:
        entry, line = member.entry, member.line
        # An end that a later entry cut off takes its release and its zone with it.
        keeps = line.start == line.whole[0], line.end == line.whole[1]
        index.append(distinct.setdefault((id(entry), *keeps), len(distinct)))
        if len(distinct) > len(rows):
            zones = [zone * kept for zone, kept in zip(entry.end_zones_m, keeps, strict=True)]
            released = [
                kept and (name in names or ("pinned" in names and name.startswith("moment")))
                for names, kept in zip((entry.release_start, entry.release_end), keeps, strict=True)
                for name in RELEASES
            ]
            rows.append([entry.angle_deg, entry.end_zone_rigidity, entry.weight_length == "clear", *zones, *released])
    table = np.array(rows, dtype=float).reshape(-1, 13)[index][placed.members.repeats]
    releases = table[:, 5:].reshape(-1, 2, 4) > 0
    # One torsion release frees the whole member; a second would let its inner nodes spin.
    releases[:, 1, 1] &= ~releases[:, 0, 1]
    return np.radians(table[:, 0]), table[:, 1], table[:, 2], table[:, 3:5], releases


def _axes(along: Floats, upright: Flags, angle: Floats) -> Floats:
    upright = upright & (np.abs(along[:, 0]) < 0.999)
    b = np.where(upright[:, None], [1.0, 0, 0] - along * along[:, :1], np.cross([0, 0, 1.0], along))
    b /= np.linalg.norm(b, axis=1, keepdims=True)
    b = b * np.cos(angle)[:, None] + np.cross(along, b) * np.sin(angle)[:, None]
    axes = np.stack([along, b, np.cross(along, b)], axis=1)
    return np.where(np.abs(axes) < 1e-14, 0, axes)


def _warn_of_doubles(placed: PlacedBuilding, members: Members, member: Ints, nodes: Ints) -> None:
    keys = nodes.min(axis=1, initial=len(placed.nodes)) * len(placed.nodes) + nodes.max(axis=1, initial=0)
    order = np.argsort(keys, kind="stable")
    same = np.flatnonzero(np.diff(keys[order]) == 0)
    first, second = member[order[same]], member[order[same + 1]]
    life = members.life
    together = (life.joins[first] < life.removed[second]) & (life.joins[second] < life.removed[first])
    if together.any():
        a, b = (placed.member_name(n) for n in (first[together][0], second[together][0]))
        places = counted(int(together.sum()), "place")
        placed.warnings.append(f"Members lie along each other in {places}, such as {a} and {b}. Both act.")
