"""The words that stand for the codes in a station's results, by field."""

from sangis_core.i18n import N_

STATION_LABELS: dict[str, dict[str, str]] = {
    "head_rule": {
        "profile": N_("each point with the losses up to it"),
        "summit_plus_losses": N_("the summit with all the losses"),
    },
    "reason": {
        "summit": N_("high point"),
        "part_full": N_("start of part-full flow"),
        "flat": N_("flat run"),
        "surge": N_("water hammer"),
        "low_point": N_("low point"),
    },
    "plane": {"horizontal": N_("in plan"), "crest": N_("crest"), "sag": N_("sag")},
    "load_case": {
        "estimate": N_("estimated surge"),
        "simulation": N_("simulated surge"),
        "shutoff": N_("shut-off"),
        "test": N_("field test"),
    },
    "operation": {
        "together": N_("all start together"),
        "staged": N_("lead and lag"),
        "variable_speed": N_("variable speed"),
    },
    "provision": {"tank": N_("emergency tank"), "generator": N_("generator"), "none": N_("none is needed")},
    "period": {"initial": N_("Start of the plan"), "final": N_("End of the plan")},
    "age": {"old": N_("old"), "new": N_("new")},
}
