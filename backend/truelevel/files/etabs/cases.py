"""Load patterns, each of which becomes a case."""

from truelevel.files.draft import Json
from truelevel.files.etabs.context import Context
from truelevel.files.etabs.records import Keys
from truelevel.files.usual_cases import USUAL_CASES, USUAL_CASES_NOTE

_USUAL = {"DEAD": "dead", "SUPERDEAD": "finishes", "CONSTRUCTION": "construction"}
_USUAL |= dict.fromkeys(("LIVE", "REDUCIBLELIVE", "REDUCELIVE", "ROOFLIVE", "REDLIVE"), "live")
_TRANSIENT = {"WIND": "wind", "SEISMIC": "seismic", "QUAKE": "seismic", "SEISMIC(DRIFT)": "seismic", "SNOW": "snow"}


def read_patterns(context: Context) -> dict[str, Keys]:
    """Return the patterns by their names in capitals. ETABS 9 calls them load cases."""
    patterns = context.records.gathered("LOADPATTERN")
    patterns = patterns or {
        who: keys for who, keys in context.records.gathered("LOADCASE").items() if "SELFWEIGHT" in keys
    }
    for keys in patterns.values():
        if sum("TYPE" in part for part in keys.parts) > 1:
            text = "Several patterns have one name, perhaps through a lost encoding, and are added together."
            context.notes.add("warning", text, keys.name)
    return {name: keys for (name,), keys in patterns.items()}


def write_cases(context: Context, patterns: dict[str, Keys], loaded: set[str]) -> dict[str, Json]:
    """Give each pattern the dates and the sustained share that are usual for its type."""
    cases: dict[str, Json] = {}
    has_weight = False
    for keys in patterns.values():
        kind, weight = keys.word("TYPE").replace(" ", ""), keys.number("SELFWEIGHT")
        usual = _USUAL.get(kind)
        if weight > 0 and usual != "live" and kind not in _TRANSIENT:
            usual = "dead"
        case = dict(USUAL_CASES[usual]) if usual else {"kind": _TRANSIENT.get(kind, "other"), "factor": 0}
        if weight > 0:
            case |= {"self_weight": True} | ({"self_weight_factor": weight} if weight != 1 else {})
            if has_weight and weight == 1 and keys.name not in loaded:
                # Combinations and the seismic mass take a dead case in full, whatever its share.
                case |= {"kind": "other", "factor": 0}
                context.notes.add(
                    "warning", "These patterns only repeat the self-weight, so their share is 0.", keys.name
                )
            has_weight = has_weight or (weight == 1 and case.get("factor", 1) == 1)
        elif weight < 0:
            context.notes.add("left-out", "Upward self-weight.", keys.name)
        if case["kind"] == "other" and keys.name in loaded:
            text = "These patterns have loads but no known type, so their sustained share is 0. Set it if they stay."
            context.notes.add("warning", text, keys.name)
        cases[keys.name] = case
    context.notes.add("assumed", USUAL_CASES_NOTE)
    for keyword in ("SEISMIC", "WIND"):
        for record in context.records.all(keyword):
            context.notes.add("left-out", "Wind and earthquake loads that ETABS generates from a code.", record.name(0))
    return cases
