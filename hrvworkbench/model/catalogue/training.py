"""Time in zones, training impulse, and the load that the file holds."""

from hrvworkbench.model.catalogue.measure import Section

ZONES = range(1, 6)
_zones = Section("Time in zones", "the maximum heart rate, or the age")
_impulse = Section("Training impulse", "the maximum and resting rates, and the sex")
_load = Section("Load", "that load in the file")

MEASURES = (
    _zones("zone_maximum_bpm", "Maximum taken as", "bpm", 0, "As given, or predicted from age."),
    _zones("zone_0_min", "Below zone 1", "min", 1, "Time below the first limit."),
    *(
        _zones(f"zone_{n}_min", f"Zone {n}", "min", 1, f"Time from limit {n} to the next, if any.")
        for n in ZONES
    ),
    _impulse(
        "trimp",
        "TRIMP",
        "",
        0,
        "Banister's sum over the minutes of x·0.64·exp(1.92x) for men and x·0.86·exp(1.67x) for "
        "women, where x is the share of the heart rate reserve in use.",
    ),
    _impulse(
        "trimp_resting_bpm", "Rest taken as", "bpm", 0, "As given, or that of the rest phase."
    ),
    _load("mean_power_w", "Mean power", "W", 0, "Over the time for which it was recorded."),
    _load("peak_power_w", "Peak power", "W", 0, "The highest mean of 30 s."),
    _load("mean_speed_kmh", "Mean speed", "km/h", 1, "Over the time for which it was recorded."),
    _load("peak_speed_kmh", "Peak speed", "km/h", 1, "The highest mean of 30 s."),
    _load("mean_vo2", "Mean VO₂", "", 2, "Over the time recorded, in the file's own unit."),
    _load("peak_vo2", "Peak VO₂", "", 2, "The highest mean of 30 s, in the file's own unit."),
)
