"""A reviewer who knows the reference labels, sees only what the list offers, and stops when told.

It takes the first item. It splits one whose members are mixed, if the stated effect is worth it,
and otherwise goes with most of them. Every key counts as one action, the closing one included.
"""

import argparse
import pickle
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import numpy as np
from scipy import ndimage

import hrvworkbench as hw
from hrvworkbench.analysis.review.queue import review_queue, with_exact_effects
from hrvworkbench.model.arrays import nearest_index
from hrvworkbench.model.editing import BeatEditor, Decision
from hrvworkbench.pipeline.run import measure, prepare

_PURE_SHARE, _WORTH_A_SPLIT = 0.8, 0.03
_TOLERANCE = 0.1


def allowed_sdnn_ms(record) -> tuple[float, float]:
    """From all sinus intervals, and from those that the check's least RMSSD rests on."""
    intervals_s, normal = np.diff(record.times_s), record.sinus[1:] & record.sinus[:-1]
    steps_s, pairs = np.diff(intervals_s), normal[1:] & normal[:-1]
    fall_s, rise_s = -steps_s[:-1], steps_s[1:]
    least_s = np.maximum(4 * np.median(abs(steps_s[pairs])), 0.05 * intervals_s[:-2])
    early = np.r_[False, (fall_s > least_s) & (rise_s > 0.8 * fall_s), False]
    sure = ndimage.binary_erosion(normal, border_value=1) & ~early & ~np.roll(early, 1)
    values = [1000 * intervals_s[kept].std(ddof=1) for kept in (normal, sure) if kept.sum() >= 30]
    return min(values), max(values)


def decide(item, record, values_ms) -> Decision | None:
    """None splits it."""
    index = nearest_index(record.times_s, item.times_s)
    sinus = record.sinus[index] & (abs(record.times_s[index] - item.times_s) < 0.15)
    matters = np.max(np.abs(item.effects_ms) / values_ms) > _WORTH_A_SPLIT
    if matters and 1 - _PURE_SHARE < sinus.mean() < _PURE_SHARE:
        return None
    if item.decision in (Decision.SPLIT, Decision.MERGE):
        return Decision.ACCEPT
    restores = item.decision is Decision.NORMAL
    return item.decision if restores == (sinus.mean() >= 0.5) else Decision.ACCEPT


def review(recording, record) -> tuple[int, dict, dict]:
    """The number of actions, and the measures before and after."""
    actions, splits, first = 0, [], None
    while True:
        stretch = prepare(recording, hw.Settings())
        measures = measure(stretch, ["time"]).measures
        first, queue = first or measures, review_queue(stretch, splits)
        if queue.rest_is_negligible:
            return actions + bool(queue.items), first, measures
        actions += 1
        shown = with_exact_effects(type(queue)(queue.items[:1]), stretch).items[0]
        decision = decide(shown, record, [measures["rmssd_ms"], measures["sdnn_ms"]])
        if decision is None:
            splits.append(queue.split(stretch, shown.times_s))
        else:
            editor = BeatEditor(stretch.cleaned.original, recording.review.edits)
            members = nearest_index(editor.beats.times_s, shown.times_s)
            recording = recording.reviewed(edits=decision.applied(editor, members))


def is_right(measures, record) -> bool:
    allowed = {"rmssd_ms": record.rmssd_ms, "sdnn_ms": allowed_sdnn_ms(record)}
    return all(
        (1 - _TOLERANCE) * low <= measures[key] <= (1 + _TOLERANCE) * high
        for key, (low, high) in allowed.items()
    )


def sinus_records(shared: Path) -> Iterator:
    sys.path.insert(0, str(shared / "checks"))
    from labelled import records

    for database in ("mitdb", "svdb"):
        yield from (item for item in records(shared / "data" / database) if item.rmssd_ms)


def outcome_of(recording, record) -> tuple[int, bool, bool]:
    actions, before, after = review(recording, record)
    right = is_right(after, record)
    print(
        f"{record.stem.name}: {actions} actions, RMSSD {before['rmssd_ms']:.1f} to "
        f"{after['rmssd_ms']:.1f}, SDNN {before['sdnn_ms']:.1f} to {after['sdnn_ms']:.1f} ms"
        + " WRONG"
        * (not right)
    )
    return actions, is_right(before, record), right


def summarise(outcomes) -> None:
    actions, before, after = np.array(outcomes).T
    print(
        f"{len(actions)} records: median {np.median(actions):.0f} actions, 95th percentile "
        f"{np.percentile(actions, 95):.0f}; within 10 % in {before.sum()} before and "
        f"{after.sum()} ({100 * after.mean():.1f} %) after"
    )


def networks_without(record, data: Path, kept: Path):
    """A context in which the networks are those that never saw this person."""
    sys.path.insert(0, str(Path(__file__).parents[2] / "packaging"))
    from model_fitting.databases import folds_by_person, read_records
    from model_fitting.scoring import using

    records, place = read_records(data), record.stem.parts[-2:]
    person = next(item.person for item in records if item.stem.parts[-2:] == place)
    fold = folds_by_person(records)[person]
    paths = {name: kept / f"{name}_without_{fold}.weights" for name in ("intervals", "ecg")}
    return using({name: pickle.loads(path.read_bytes()) for name, path in paths.items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--kept", type=Path, help="the --keep folder of fit_models.py")
    options, outcomes = parser.parse_args(), []
    for record in sinus_records(options.shared):
        networks = nullcontext()
        if options.kept:
            networks = networks_without(record, options.shared / "data", options.kept)
        with networks, record.unlabelled() as recording:
            outcomes.append(outcome_of(recording, record))
    summarise(outcomes)


if __name__ == "__main__":
    main()
