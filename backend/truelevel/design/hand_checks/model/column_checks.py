"""H8 on a model: the moments in the columns at each joint under gravity."""

from collections import defaultdict
from itertools import pairwise

from truelevel.building.schema.loads import Load
from truelevel.design.hand_checks.findings import Measure
from truelevel.design.hand_checks.formulas import gravity
from truelevel.design.hand_checks.model.beam_checks import ContinuousSpan, unequal_shortening
from truelevel.design.hand_checks.model.cases import Solved, solve
from truelevel.design.hand_checks.model.context import Context
from truelevel.design.hand_checks.model.sheet import Allowance
from truelevel.design.hand_checks.model.spans import Span
from truelevel.design.hand_checks.model.structure import NEAR_M

MOMENT = Measure("H8", "column moment at a joint", "kNm", 0.35, 1.7)
PATTERN_MOMENT = Measure("H8", "column moment under pattern load", "kNm", 0.4, 3.0)
NEAR_ZERO = 0.25
"""An unbalanced moment under this share of the beams' own is a small difference of two approximations."""
_AT_THE_FACE = "The rule takes the beam's moment at the column's face, and the solver at its centre line."
_BALANCED = "The beams' moments nearly balance at the joint, and a ratio of values near zero means nothing."


def check_joint_moments(context: Context, runs: list[list[ContinuousSpan]]) -> None:
    """H8, at the joints of the runs that are in the range of H7."""
    if not runs:
        context.sheet.skip("H8", "No run of beams is in the range of H7.")
        return
    pattern = _alternate_spans(context, runs)
    for run in runs:
        for left, right in pairwise([None, *run, None]):
            span = (left or run[0]).span
            joint = span.joints[left is not None]
            if joint not in context.structure.column_under:
                continue
            where = f"level {span.member.storey}, {context.structure.layout.joints.name[joint]}, along {span.name}"
            count = 1 + (joint in context.structure.column_over)
            for n, name, solved in context.gravity():
                moments = [abs(side.ends[n][end]["M"]) if side else 0.0 for side, end in ((left, 1), (right, 0))]
                if abs(moments[0] - moments[1]) <= NEAR_ZERO * max(moments):
                    context.sheet.skip("H8", _BALANCED, f"{where}, {name}")
                    continue
                hand = context.sheet.work(
                    gravity.column_moment, left_moment_knm=max(moments), right_moment_knm=min(moments), columns=count
                )
                solver, allowance = _in_columns(context, [solved], span, joint), _sinking(solved, span, joint, count)
                if allowance and not (left and right):
                    end = int(left is not None)
                    lever = (left or run[0]).ends[n][end]["V"] * span.faces_m[end] / count
                    allowance = Allowance(allowance.least, allowance.most + lever, f"{_AT_THE_FACE} {allowance.cause}")
                context.sheet.compare(MOMENT, f"{where}, {name}", hand, "Mc", solver, "", allowance)
            if pattern and left and right and count == 2:
                _check_pattern(context, pattern, (left, right), joint, where)


def _sinking(solved: Solved, span: Span, joint: int, columns: int) -> Allowance | None:
    """Each column's share of the moment that unequal shortening puts into the beam."""
    hogging, _ = unequal_shortening(span, solved, joint)
    return hogging and Allowance(-hogging.most / columns, -hogging.least / columns, hogging.cause)


def _in_columns(context: Context, states: list[Solved], span: Span, joint: int) -> float:
    """The mean of the moments in the columns below and above a joint."""
    structure = context.structure
    ends = [(structure.column_under.get(joint), 1), (structure.column_over.get(joint), 0)]
    moments = [
        abs(sum(float(state.column_moments(column, span.direction)[end]) for state in states))
        for column, end in ends
        if column
    ]
    return sum(moments) / len(moments)


def _carries_pattern(span: Span) -> bool:
    """Every other span of a run, starting from its longest."""
    longest = max(span.run, key=lambda other: round(other.clear_m, 3))
    return (span.run.index(span) - span.run.index(longest)) % 2 == 0


def _alternate_spans(context: Context, runs: list[list[ContinuousSpan]]) -> Solved | None:
    """Half of the live load, on alternate spans."""
    names, by_load = context.structure.layout.joints.name, defaultdict(list)
    for loaded in (loaded for run in runs for loaded in run):
        beam, ends = loaded.span.member, tuple(str(names[joint]) for joint in loaded.span.joints)
        if (
            loaded.load.kn_m[1]
            and _carries_pattern(loaded.span)
            and all(end in context.takeoff.plan.spots for end in ends)
        ):
            by_load[beam.storey, round(float(loaded.load.kn_m[1]) / 2, 6)].append(ends)
    extra = [
        Load.model_validate({"case": "pattern", "storeys": (level, level), "spans": spans, "line_kn_m": load})
        for (level, load), spans in by_load.items()
    ]
    return solve(context.building, [], extra) if extra and 0 in context.solved else None


def _check_pattern(
    context: Context, pattern: Solved, sides: tuple[ContinuousSpan, ContinuousSpan], joint: int, where: str
) -> None:
    loaded, bare = sides if _carries_pattern(sides[0].span) else sides[::-1]
    if loaded.span.clear_m < bare.span.clear_m - NEAR_M:
        return
    dead, live = loaded.load.kn_m.tolist()
    hand = context.sheet.work(
        gravity.column_moment_pattern,
        dead_kn_m=dead,
        live_kn_m=live,
        longer_span_m=loaded.span.clear_m,
        shorter_span_m=min(bare.span.clear_m, loaded.span.clear_m),
    )
    where += f", dead + half live on {loaded.span.name}"
    if 2 * hand["Mc"] <= NEAR_ZERO * abs(loaded.ends[0][0]["M"]):
        context.sheet.skip("H8", _BALANCED, where)
    else:
        solver = _in_columns(context, [context.solved[0], pattern], loaded.span, joint)
        sinking = [allowance for side in sides if (allowance := _sinking(context.solved[0], side.span, joint, 2))]
        reach = sum(allowance.most - allowance.least for allowance in sinking)
        either_way = Allowance(-reach, reach, max(sinking, key=lambda a: a.most - a.least).cause) if sinking else None
        context.sheet.compare(PATTERN_MOMENT, where, hand, "Mc", solver, "", either_way)
