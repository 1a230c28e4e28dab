"""The tachogram, the summary and the measures that every report on pages has."""

from collections.abc import Iterator

from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.result import Result
from hrvworkbench.reports.page_blocks import chosen_measures, pictures_of, shortened, small_print
from hrvworkbench.reports.report import (
    Medium,
    Paragraph,
    Section,
    Tone,
    in_reports,
)
from hrvworkbench.reports.summary import NO_DIAGNOSIS, placed_periods, summary_notes, summary_table

# fmt: off
_CORE = {
    "Time domain": (
        "average_hr_bpm", "mean_nn_ms", "min_nn_ms", "max_nn_ms", "sdnn_ms", "rmssd_ms", "pnnx_pct",
        "sdann_ms",
    ),
    "Welch spectrum": (
        "welch_total_ms2", "welch_ulf_ms2", "welch_vlf_ms2", "welch_lf_ms2", "welch_hf_ms2",
        "welch_lf_nu", "welch_hf_nu", "welch_lf_hf_ratio",
    ),
    "Geometric and nonlinear": (
        "triangular_index", "stress_index", "deceleration_capacity_ms", "sd1_ms", "sd2_ms",
        "sample_entropy", "dfa_alpha1", "dfa_alpha2",
    ),
}
# fmt: on
CORE_GROUPS = ("time", "frequency", "poincare", "nonlinear")


@in_reports(place=20)
def overview(result: Result, medium: Medium) -> Iterator[Section]:
    if medium is not Medium.PAGES:
        return
    yield Section("", tuple(pictures_of(result, "quality")))
    if "summary" in result.groups:
        is_alone = result.groups == ("summary",)
        plots = pictures_of(result, "summary") if is_alone else []
        notes = ("\n" if is_alone else " ").join([*summary_notes(result), NO_DIAGNOSIS])
        table = shortened(summary_table(result))
        yield Section("Summary", (*table, *plots, Paragraph(notes, Tone.SMALL)))
        for part in placed_periods(result):
            title = f"Summary of {part.period.name} ({format_duration(part.period.duration_s)})"
            yield Section(
                title, (*shortened(summary_table(part)), *small_print(summary_notes(part)))
            )
    yield Section("", tuple(chosen_measures(result, _CORE)))
    yield Section("", tuple(pictures_of(result, *filter(CORE_GROUPS.__contains__, result.groups))))
