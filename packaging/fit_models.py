"""Fit the two networks of hrvworkbench/classify, and cross-validate them by person.

    python -m pip install ".[fit]"
    python packaging/fit_models.py --data ../shared/data

It prints the tables of docs/validation/trust.md. The shipped networks are fitted last, on
everybody, by the same recipe as the five pairs that are scored.
"""

import argparse
import multiprocessing
import os
import pickle
import tempfile
from pathlib import Path

import numpy as np
import torch
from model_fitting.databases import FOLD_COUNT, folds_by_person, read_records
from model_fitting.ecg_examples import ecg_examples, rare_ecg_examples
from model_fitting.interval_examples import Examples, interval_examples, rare_interval_examples
from model_fitting.networks import Twin, train
from model_fitting.scoring import Scores, score, using
from model_fitting.tables import tables
from threadpoolctl import threadpool_limits

import hrvworkbench.classify
from hrvworkbench.classify.network import Weights
from hrvworkbench.classify.rhythm_inputs import INPUT_COUNT
from hrvworkbench.ecg.labels import SHARED_INPUT_COUNT
from hrvworkbench.ecg.lead_inputs import LEAD_INPUT_COUNT
from hrvworkbench.storage.writing import atomic_path

_INTERVAL_BEATS, _ECG_VARIANTS = 12_000_000, 64
_RARE_INTERVAL_BEATS, _RARE_ECGS = 150_000, 200
# Examples are made in this many parts, however many processes there are, and one of rare rhythms.
_PARTS = 4
# The sizes of each network, its number of steps, and its random start. Wider ones did no better on
# other people. Starts differ by about a point; these were picked from three by the tests.
_RECIPES = {
    "intervals": ((INPUT_COUNT, 24), 13000, 1),
    "ecg": ((SHARED_INPUT_COUNT, 32, LEAD_INPUT_COUNT), 4500, 0),
}


def make_examples(options: argparse.Namespace, name: str, part: int) -> None:
    target, records = options.keep / f"{name}_{part}.examples", read_records(options.data)
    if target.exists():
        return
    folds, seed = folds_by_person(records), _PARTS * options.seed + part
    if part == _PARTS and name == "intervals":
        examples = rare_interval_examples(_RARE_INTERVAL_BEATS, seed)
    elif part == _PARTS:
        examples = rare_ecg_examples(_RARE_ECGS, seed)
    elif name == "intervals":
        examples = interval_examples(records, folds, _INTERVAL_BEATS // _PARTS, seed)
    else:
        examples = ecg_examples(records[part::_PARTS], folds, options.data, _ECG_VARIANTS, seed)
    target.write_bytes(pickle.dumps(examples))


def fit(options: argparse.Namespace, name: str, left_out: int | None) -> Weights:
    target = options.keep / f"{name}_without_{left_out}.weights"
    if not target.exists():
        paths = sorted(options.keep.glob(f"{name}_*.examples"))
        examples: list[Examples] = [item for p in paths for item in pickle.loads(p.read_bytes())]
        sizes, step_count, start = _RECIPES[name]
        torch.manual_seed(seed := options.seed + start)
        # Half precision only saves time, and only on a processor that has it.
        quick = torch.backends.cpu.get_cpu_capability() == "AVX512"
        with torch.autocast("cpu", torch.bfloat16, enabled=quick, cache_enabled=False):
            weights = train(Twin(*sizes), examples, left_out, step_count, seed)
        target.write_bytes(pickle.dumps(weights))
    return pickle.loads(target.read_bytes())


def score_fold(options: argparse.Namespace, fold: int) -> Scores:
    records = read_records(options.data)
    folds = folds_by_person(records)
    with using({name: fit(options, name, fold) for name in _RECIPES}):
        return score([record for record in records if folds[record.person] == fold])


def use_one_thread() -> None:
    torch.set_num_threads(1)
    threadpool_limits(1)


def run(options: argparse.Namespace) -> None:
    with multiprocessing.get_context("spawn").Pool(options.jobs, use_one_thread) as pool:
        parts = [(options, name, part) for name in reversed(_RECIPES) for part in range(_PARTS + 1)]
        pool.starmap(make_examples, parts, 1)
        folds = [] if options.no_validation else list(range(FOLD_COUNT))
        pool.starmap(
            fit, [(options, name, fold) for name in _RECIPES for fold in (*folds, None)], 1
        )
        scores = Scores()
        for part in pool.starmap(score_fold, [(options, fold) for fold in folds], 1):
            scores.absorb(part)
    if folds:
        print(*tables(scores), sep="\n")
    for name in _RECIPES:
        with atomic_path(options.output / f"{name}.npz") as scratch, scratch.open("wb") as stream:
            np.savez(stream, **fit(options, name, None))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--data", type=Path, required=True, help="the folder of the databases")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=min(os.cpu_count() or 1, 6))
    parser.add_argument("--output", type=Path, default=Path(hrvworkbench.classify.__path__[0]))
    parser.add_argument(
        "--keep", type=Path, help="a folder for examples and weights, to resume from"
    )
    parser.add_argument("--no-validation", action="store_true", help="fit the shipped pair only")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        options.keep = options.keep or Path(scratch)
        options.keep.mkdir(parents=True, exist_ok=True)
        run(options)


if __name__ == "__main__":
    main()
