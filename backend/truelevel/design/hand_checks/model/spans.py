"""Find the spans of a level: its beams, cut at their supports and joined into continuous runs."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely

from truelevel.design.hand_checks.model.structure import NEAR_M, XY, Member, Structure

CARRIES_WHEN_STIFFER_BY = 1.5


@dataclass(frozen=True)
class Piece:
    """A beam between two neighbouring joints, in the direction of its line."""

    member: Member
    start: int
    end: int
    a: XY
    b: XY

    @property
    def length_m(self) -> float:
        """In plan."""
        return math.dist(self.a, self.b)


@dataclass(eq=False)
class Span:
    """The beams between two supports, or past the last one."""

    pieces: list[Piece]
    name: str
    supports: tuple[str, str]
    """At each end: `column`, `wall`, `beam`, or empty for none."""
    faces_m: tuple[float, float]
    """From each end to the face of its column."""
    crossing: list[Piece]
    """The other beams that meet it between its ends."""
    is_loaded_between: bool
    """Whether a column or a brace meets it between its ends."""
    run: list["Span"] = field(default_factory=list)
    """The spans with which it is continuous, itself included."""

    @property
    def member(self) -> Member:
        """Its first beam."""
        return self.pieces[0].member

    @property
    def where(self) -> str:
        """Its storey and name."""
        return f"storey {self.member.storey}, {self.name}"

    @property
    def joints(self) -> tuple[int, int]:
        """Its two ends."""
        return self.pieces[0].start, self.pieces[-1].end

    @property
    def length_m(self) -> float:
        """Between centre lines."""
        return math.dist(self.pieces[0].a, self.pieces[-1].b)

    @property
    def middle(self) -> shapely.Point:
        """In plan."""
        return shapely.LineString([self.pieces[0].a, self.pieces[-1].b]).centroid

    @property
    def clear_m(self) -> float:
        """Between the faces of its columns."""
        return self.length_m - sum(self.faces_m)

    @property
    def direction(self) -> XY:
        """A unit vector in plan."""
        return _direction(self.pieces[0].a, self.pieces[0].b)

    @property
    def is_one_member(self) -> bool:
        """Whether it is exactly one beam of the model, whose results can then be read directly."""
        return len(self.pieces) == 1 and {self.member.start, self.member.end} == set(self.joints)


def find_runs(structure: Structure, level: int) -> list[list[Span]]:
    """Return the continuous runs of level beams."""
    pieces = _pieces(structure, level)
    meeting: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        meeting[piece.start].append(piece)
        meeting[piece.end].append(piece)
    following = {
        piece: other
        for piece in pieces
        for other in meeting[piece.end]
        if other.start == piece.end and _in_line(piece, other)
    }
    finder, continued, runs = _Supports(structure, level, meeting), set(following.values()), []
    for first in pieces:
        if first in continued:
            continue
        line = [first]
        while line[-1] in following:
            line.append(following[line[-1]])
        cuts = [0, *(n for n in range(1, len(line)) if finder.support(line[n].start, line[n], is_end=False)), len(line)]
        run = [finder.span(line[i:j], i == 0, j == len(line)) for i, j in pairwise(cuts)]
        for span in run:
            span.run = run
        runs.append(run)
    return runs


def _direction(a: XY, b: XY) -> XY:
    length = math.dist(a, b)
    return (b[0] - a[0]) / length, (b[1] - a[1]) / length


def _in_line(first: Piece, second: Piece) -> bool:
    (ax, ay), (bx, by) = _direction(first.a, first.b), _direction(second.a, second.b)
    return abs(ax * by - ay * bx) < 0.02


def _pieces(structure: Structure, level: int) -> list[Piece]:
    """Cut each level beam at the joints on it, and point it towards +X, or else +Y."""
    xyz = structure.xyz_m
    beams = [beam for beam in structure.beams[level] if abs(xyz[beam.start, 2] - xyz[beam.end, 2]) < NEAR_M]
    if not beams:
        return []
    joints = (structure.layout.joints.storey == level).nonzero()[0]
    lines = shapely.linestrings([(beam.a, beam.b) for beam in beams])
    on_beam: dict[int, set[int]] = defaultdict(set)
    for n, joint in (
        shapely.STRtree(np.asarray(shapely.points(xyz[joints, :2]))).query(lines, "dwithin", NEAR_M / 2).T.tolist()
    ):
        if abs(xyz[joints[joint], 2] - xyz[beams[n].start, 2]) < NEAR_M:
            on_beam[n].add(int(joints[joint]))
    plan = {joint: (x, y) for joint, (x, y) in zip(joints.tolist(), xyz[joints, :2].tolist(), strict=True)}
    pieces = []
    for n, beam in enumerate(beams):
        dx, dy = _direction(beam.a, beam.b)
        origin = beam.a if (dx if abs(dx) > 0.05 else dy) > 0 else beam.b
        stations = sorted(on_beam[n], key=lambda joint: math.dist(plan[joint], origin))
        pieces += [
            Piece(beam, i, j, plan[i], plan[j]) for i, j in pairwise(stations) if math.dist(plan[i], plan[j]) > 0
        ]
    return pieces


class _Supports:
    def __init__(self, structure: Structure, level: int, meeting: dict[int, list[Piece]]) -> None:
        self.structure, self.meeting = structure, meeting
        joints = list(meeting)
        near_wall = shapely.dwithin(shapely.points(structure.xyz_m[joints, :2]), structure.wall_lines(level), NEAR_M)
        self.on_wall = {joint for joint, near in zip(joints, np.asarray(near_wall), strict=True) if near}
        self.braced = {
            joint
            for brace in structure.braces[level] + structure.braces[level + 1]
            for joint in (brace.start, brace.end)
        }

    def crossing(self, joint: int, piece: Piece) -> list[Piece]:
        return [other for other in self.meeting[joint] if not _in_line(piece, other)]

    def support(self, joint: int, piece: Piece, *, is_end: bool) -> str:
        """A beam is carried by a much stiffer one, or by one that runs past its end."""
        if joint in self.on_wall:
            return "wall"
        if joint in self.structure.column_under or (piece.member.storey == 0 and joint in self.structure.column_over):
            return "column"
        others = self.crossing(joint, piece)
        own = piece.member.profile.gross.inertia_h
        stiffer = any(other.member.profile.gross.inertia_h > CARRIES_WHEN_STIFFER_BY * own for other in others)
        return "beam" if stiffer or (is_end and len(others) > 1) else ""

    def face_m(self, joint: int, piece: Piece) -> float:
        column = self.structure.column_under.get(joint)
        if column is None:
            return 0.0
        side_mm = column.profile.section.extent_mm[column.side_along(_direction(piece.a, piece.b))]
        return min(side_mm / 2000, piece.length_m / 4)

    def span(self, pieces: list[Piece], is_first: bool, is_last: bool) -> Span:
        first, last, inner = pieces[0], pieces[-1], [piece.start for piece in pieces[1:]]
        names = self.structure.layout.joints.name
        return Span(
            pieces,
            f"{names[first.start]}-{names[last.end]}",
            (self.support(first.start, first, is_end=is_first), self.support(last.end, last, is_end=is_last)),
            (self.face_m(first.start, first), self.face_m(last.end, last)),
            [other for joint in inner for other in self.crossing(joint, first)],
            any(joint in self.structure.column_over or joint in self.braced for joint in inner),
        )
