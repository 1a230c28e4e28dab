"""The scores as the tables of docs/validation/trust.md."""

from collections.abc import Iterable, Iterator

from model_fitting.databases import SCORED, WITH_ECG
from model_fitting.scoring import CHANCE_EDGES, RANGED_KEYS, Scores

_SOURCES = ("intervals", "ecg")


def tables(scores: Scores) -> Iterator[str]:
    counts = scores.counts
    yield from _table(
        ("From", "Database", "Windows", "Right", "Vouched", "Silent"),
        (
            (
                source,
                topic,
                n["known"],
                *(_pct(n[k], n["fit"]) for k in ("right", "vouched")),
                _pct(n["silent"], n["known"]),
            )
            for source in _SOURCES
            for topic in (*SCORED, "all")
            if (n := counts[source, topic])
        ),
    )
    yield from _table(
        ("Range of", "Intervals", "– not clean", "ECG", "– not clean"),
        (
            (
                key,
                *(
                    _pct(counts[s, key][f"{p}holds"], counts[s, key][f"{p}count"])
                    for s in _SOURCES
                    for p in ("", "open_")
                ),
            )
            for key in RANGED_KEYS
        ),
    )
    edges = (0, *CHANCE_EDGES, 1)
    yield from _table(
        ("Probability", "Intervals", "Said", "True", "ECG intervals", "Said", "True"),
        (
            (
                f"{edges[number]}–{edges[number + 1]}",
                *(
                    cell
                    for n in (counts[s, f"chance {number}"] for s in _SOURCES)
                    for cell in (
                        n["count"],
                        _pct(n["said"], n["count"]),
                        _pct(n["unfit"], n["count"]),
                    )
                ),
            )
            for number in range(len(edges) - 1)
        ),
    )
    yield from _table(
        ("Labels", "Sensitivity", "Predictivity"),
        (
            (topic, _pct(n["hits"], n["true"]), _pct(n["hits"], n["given"]))
            for topic in (
                f"{name} {kind}ventricular" for name in WITH_ECG for kind in ("", "supra")
            )
            if (n := counts["ecg", topic])
        ),
    )
    yield from _table(
        ("From", "Fibrillating windows", "Named", "Sinus windows", "Named"),
        (
            (
                source,
                n["true"],
                _pct(n["named"], n["true"]),
                n["sinus"],
                _pct(n["false"], n["sinus"]),
            )
            for source in _SOURCES
            if (n := counts[source, "fibrillation"])
        ),
    )


def _pct(part: float, whole: float) -> str:
    return f"{100 * part / whole:.1f}" if whole else "–"


def _table(headings: tuple[str, ...], rows: Iterable[tuple[object, ...]]) -> Iterator[str]:
    for row in (headings, ("---",) * len(headings), *rows):
        yield f"| {' | '.join(map(str, row))} |"
    yield ""
