"""When loads come and how much of them stays, where the source does not say."""

from truelevel.files.draft import Json

USUAL_CASES: dict[str, Json] = {
    "dead": {"kind": "dead"},
    "finishes": {"kind": "dead", "applied": {"days_after_floor": 60}},
    "live": {"kind": "live", "factor": 0.3, "applied": {"days_after_topping_out": 90}},
    "construction": {"kind": "construction", "removed": {"days_after_floor": 28}},
}
USUAL_CASES_NOTE = (
    "Unless you change them: dead loads come with their floor, and superimposed dead loads 60 days later; "
    "30% of live load stays, from 90 days after topping out; construction loads stay 28 days; others do not stay."
)
