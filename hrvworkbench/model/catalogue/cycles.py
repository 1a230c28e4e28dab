"""Means over the cycles of a session. The table of cycles holds each cycle's own values."""

from dataclasses import dataclass

from hrvworkbench.model.catalogue.measure import Measure, Section
from hrvworkbench.model.table import Column


@dataclass(frozen=True)
class Part:
    """A third of a cycle's rise or fall, and the curve that is fitted to it."""

    key: str
    label: str
    curve: str
    rising: bool
    is_line: bool = False
    from_peak: bool = False  # The curve describes the distance below the peak.

    def value_column(self, in_beats: bool) -> Column:
        """The slope or time constant, with x in seconds or in beats."""
        if self.is_line:
            x = "beat" if in_beats else "s"
            return Column(f"{self.key}_slope_bpm_per_{x}", f"{self.label} slope", f"bpm/{x}", 2)
        unit = "beats" if in_beats else "s"
        return Column(f"{self.key}_tau_{unit}", f"{self.label} τ", unit, 1)

    @property
    def error_column(self) -> Column:
        return Column(f"{self.key}_mse_bpm2", f"{self.label} error", "bpm²", 2)


PARTS = (
    Part("acceleration_1", "Acceleration 1", "HR = C·exp(x/τ)", True),
    Part("acceleration_2", "Acceleration 2", "a line", True, is_line=True),
    Part("acceleration_3", "Acceleration 3", "peak − HR = C·exp(−x/τ)", True, from_peak=True),
    Part("deceleration_1", "Deceleration 1", "peak − HR = C·exp(x/τ)", False, from_peak=True),
    Part("deceleration_2", "Deceleration 2", "a line", False, is_line=True),
    Part("deceleration_3", "Deceleration 3", "HR = C·exp(−x/τ)", False),
)

_session = Section("Cycles", "one cycle")
_kinetics = Section("Mean of the bouts", "one cycle")
FALL_DELAYS_S = (30, 60)
_seconds = Section("Mean of the fits", "one cycle")
_beats = Section("Mean of the fits, in beats", "one cycle, and the published procedure")
_errors = Section("Mean error of the fits", "one cycle")


def _mean_of(entry: Section, column: Column, part: Part, what: str) -> Measure:
    third = ("first", "middle", "last")[PARTS.index(part) % 3]
    definition = (
        f"{what} of {part.curve}, fitted to the {third} third of the "
        f"{'rise' if part.rising else 'fall'}; the mean over the cycles."
    )
    return entry(f"cycle_{column.key}", column.label, column.unit, column.decimals, definition)


MEASURES = (
    _session("cycle_count", "Cycles", "", 0, "Bursts of exercise, each with its rise and fall."),
    _session(
        "cycle_flagged_count",
        "Flagged cycles",
        "",
        0,
        "Cycles with lost data or a poor fit, or short ones with a sharp valley. What is flagged "
        "is left out of the means.",
    ),
    _session("cycle_peak_bpm", "Mean peak", "bpm", 1, "Mean heart rate at the peaks."),
    _session("cycle_highest_peak_bpm", "Highest peak", "bpm", 1, "The highest of the peaks."),
    _session("cycle_rise_bpm", "Mean rise", "bpm", 1, "From the acceleration valley to the peak."),
    _session("cycle_fall_bpm", "Mean fall", "bpm", 1, "From the peak to the deceleration valley."),
    _session("cycle_rise_s", "Mean rise time", "s", 1, "From the acceleration valley to the peak."),
    _session("cycle_fall_s", "Mean fall time", "s", 1, "From the peak to the deceleration valley."),
    _session(
        "cycle_above_target_bpm",
        "Above target",
        "bpm",
        1,
        "Mean of the peak reached less its target.",
        "targets, or a baseline peak",
    ),
    _kinetics("cycle_work_s", "Work", "s", 0, "From the onset of the rise to that of the fall."),
    _kinetics(
        "cycle_plateau_bpm", "Plateau", "bpm", 1, "Median once the rise is done.", "a plateau"
    ),
    _kinetics(
        "cycle_on_tau_s", "On τ", "s", 1, "Of an exponential rise from the onset, with drift."
    ),
    _kinetics("cycle_off_tau_s", "Off τ", "s", 1, "Of an exponential fall from the offset."),
    *(
        _kinetics(
            f"cycle_fall_{delay_s}s_bpm",
            f"Fall after {delay_s} s",
            "bpm",
            1,
            f"Heart rate at the offset less that {delay_s} s later, as 5 s medians.",
        )
        for delay_s in FALL_DELAYS_S
    ),
    *(
        _mean_of(entry, part.value_column(entry is _beats), part, "Slope" if part.is_line else "τ")
        for entry in (_seconds, _beats)
        for part in PARTS
    ),
    *(_mean_of(_errors, part.error_column, part, "Mean square error") for part in PARTS),
)
