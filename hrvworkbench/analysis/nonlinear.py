"""The nonlinear group: entropies and DFA."""

from hrvworkbench.analysis.dfa import fluctuations
from hrvworkbench.analysis.entropy import TemplateMatches, coarse_grained
from hrvworkbench.analysis.requirements import need_variation
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.settings.measures import DfaSettings, EntropySettings
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import Stretch

_SHORT_SCALES = 5
# By the usual rule, the largest box of DFA is at most a quarter of the series.
_SOUND_BOX_COUNT = 4
_LEAST_BOXED_SHARE = 0.6
_MULTISCALE_COLUMNS = (
    Column("scale", "Scale", "beats", 0),
    Column("sample_entropy", "Sample entropy", "", 3),
    Column("reason", "Why missing"),
)


def analyze_nonlinear(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    series = stretch.measured
    if len(series) > 1:
        need_variation(series.values_ms)
    with findings.attempt("dfa_alpha1", "dfa_alpha2", "dfa_alpha"):
        measure_dfa(series, stretch.settings.dfa, findings)
    _measure_entropies(series, stretch.settings.entropy, findings, progress)


def dfa_ranges(settings: DfaSettings) -> dict[str, tuple[int, int]]:
    """The box sizes behind each DFA measure."""
    sizes = (*settings.short_beats, *settings.long_beats)
    return {
        "dfa_alpha1": settings.short_beats,
        "dfa_alpha2": settings.long_beats,
        "dfa_alpha": (min(sizes), max(sizes)),
    }


def measure_dfa(series: NNSeries, settings: DfaSettings, findings: Findings) -> None:
    ranges = dfa_ranges(settings)
    curve = fluctuations(series, ranges["dfa_alpha"])
    findings.details.append(curve)
    for key, box_beats in ranges.items():
        with findings.attempt(key):
            findings.put(key, curve.fit(box_beats)[0])
            _caution_if_few_boxes(series, key, box_beats[1], findings)


def _caution_if_few_boxes(series: NNSeries, key: str, largest: int, findings: Findings) -> None:
    count = len(series.box_starts(largest))
    if count * largest < _LEAST_BOXED_SHARE * (len(series) - largest):
        findings.caution(
            [key],
            Code.DATA_LOST.notice(
                f"It rests on {count} unbroken runs of {largest} intervals, which hold only "
                f"{100 * count * largest / len(series):.0f} % of the data."
            ),
        )
    elif count < _SOUND_BOX_COUNT:
        findings.caution(
            [key],
            Code.TOO_LITTLE_DATA.notice(f"It rests on only {count} runs of {largest} intervals."),
        )


def _measure_entropies(
    series: NNSeries, settings: EntropySettings, findings: Findings, progress: Progress
) -> None:
    m = settings.template_length
    tolerance_ms = settings.tolerance_sd * series.values_ms.std(ddof=min(1, len(series) - 1))
    matches = TemplateMatches(series, m, tolerance_ms)
    findings.put("approximate_entropy", matches.approximate_entropy(part_of(progress, 0, 0.6)))
    findings.put("sample_entropy", matches.sample_entropy())

    rows: list[tuple[Cell, Cell, Cell]] = [(1, findings.measures["sample_entropy"], None)]
    for scale in range(2, settings.largest_scale + 1):
        step = part_of(progress, 1 - 0.4 / (scale - 1), 1 - 0.4 / scale)
        try:
            coarse = TemplateMatches(coarse_grained(series, scale), m, tolerance_ms)
            rows.append((scale, coarse.sample_entropy(step), None))
        except Unavailable as reason:
            rows.append((scale, None, str(reason)))
    findings.add_table(Table("multiscale_entropy", "Multiscale entropy", _MULTISCALE_COLUMNS, rows))
    with findings.attempt("multiscale_entropy_short_sum"):
        findings.put("multiscale_entropy_short_sum", _sum_of(rows[:_SHORT_SCALES], _SHORT_SCALES))
    findings.put("multiscale_entropy_long_sum", _sum_of(rows[_SHORT_SCALES:], 1))


def _sum_of(rows: list[tuple[Cell, Cell, Cell]], least: int) -> float:
    if len(rows) < least:
        raise Unavailable(Code.SETTING_UNSUITED.notice("The largest scale is set too low."))
    for scale, _, reason in rows:
        if reason:
            raise Unavailable(Code.UNDEFINED.notice(f"Scale {scale}: {reason}"))
    return sum(entropy for _, entropy, _ in rows if isinstance(entropy, float))
