"""The share of one-line faults that the tests catch. Needs `pip install cosmic-ray`, and fork.

Cosmic Ray's operators make the faults. Places are drawn evenly and get one fault each, so that
the many ways to spoil one `+` count once. No source file is changed.
"""

import argparse
import ast
import os
import pickle
import random
import resource
import signal
import sys
import tempfile
from collections import defaultdict
from importlib.machinery import SourceFileLoader
from multiprocessing import get_context
from pathlib import Path

import pytest
import scipy.interpolate
import scipy.signal
import scipy.stats  # noqa: F401 - loaded once here, not again for every fault.
from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

PACKAGE = Path("hrvworkbench").resolve()
_DEFINITIONS = "definitions/test_catalogue.py::test_every_measure_has_the_value_of_its_definition"
_PLAIN = "model/test_plain_data.py::test_data_are_frozen_and_arrays_are_never_compared"
_EXAMINATION = (
    "model/activities model/periods model/protocol model/examination model/settings/details "
    "pipeline/periods analysis/activity"
)
# For each package, patterns of its modules with those of the tests that are run on them. No other
# test is run, so the whole suite kills at least as many.
PACKAGES = {
    "trust": {"analysis/trust/*": f"analysis/test_trust*.py {_PLAIN}[trust]"},
    "rhythm": {
        "analysis/rhythm/*": f"analysis/test_rhythm*.py {_DEFINITIONS}[rhythm] {_PLAIN}[rhythm]"
    },
    "summary": {
        "analysis/summary/*": f"analysis/test_summary*.py {_DEFINITIONS}[summary] {_PLAIN}[summary]"
    },
    "reflexes": {
        "analysis/reflexes/*": (
            f"analysis/test_reflex*.py {_DEFINITIONS}[reflexes] {_PLAIN}[reflexes]"
        )
    },
    "pulse": {"pulse/*": f"pulse {_PLAIN}[pulse]"},
    "statistics": {"statistics/*": f"statistics {_PLAIN}[statistics]"},
    "exercise": {
        "exercise/*": (
            "exercise/test_training*.py exercise/test_bouts*.py exercise/test_phases*.py "
            f"exercise/test_cycles.py {_DEFINITIONS}[training] {_PLAIN}[exercise]"
        ),
        "exercise/recovery/*": (
            f"exercise/test_recovery*.py exercise/test_phases*.py {_DEFINITIONS}[recovery] "
            f"exercise/test_training_sessions.py {_PLAIN}[exercise]"
        ),
        "exercise/cycles/*": (
            f"exercise/test_cycles*.py exercise/test_training_sessions.py {_DEFINITIONS}[cycles] "
            f"{_PLAIN}[exercise]"
        ),
        "exercise/breathing/*": (
            "breathing/test_tracking*.py breathing/test_breathing_group.py "
            f"breathing/test_estimators.py {_DEFINITIONS}[breathing] {_PLAIN}[exercise]"
        ),
    },
    "measures": {
        "analysis/time_domain analysis/geometric analysis/turbulence_and_capacities": (
            f"{_DEFINITIONS}[time] analysis/test_time_limits.py analysis/test_time_domain.py"
        ),
        "analysis/dfa analysis/entropy analysis/nonlinear analysis/poincare": (
            f"analysis/test_nonlinear*.py {_DEFINITIONS}[poincare] {_DEFINITIONS}[nonlinear]"
        ),
        "analysis/frequency analysis/spectra/bands analysis/spectra/spectrum": (
            "analysis/test_band_limits.py analysis/test_spectra.py"
        ),
        "analysis/trends": f"analysis/test_trend*.py {_DEFINITIONS}[trends]",
    },
    "examination": {
        _EXAMINATION: (
            "model/test_activities.py pipeline/test_examination.py pipeline/test_event_tables.py "
            "pipeline/test_periods_by_rule.py pipeline/test_joined_periods.py "
            "analysis/test_activity.py "
            "packaging/test_docs.py::test_the_generated_pages_are_up_to_date"
        ),
    },
    "editing": {
        "model/editing model/edits": "model/test_editing*.py",
        "storage/review_file storage/review_store": "pipeline/test_reviews.py",
    },
}
# Nobody writes a shift for a sum or `is` for `<` by mistake, and such faults are caught too easily.
_UNLIKELY = ("Shift", "_Bit", "_Pow", "_Mod", "_Is", "Invert", "Decorator", "Variable")
_LIKELY = ("BitOr_BitAnd", "BitAnd_BitOr", "Is_IsNot", "IsNot_Is", "Delete_Invert")
_ENDLESS_CPU_S, _MOST_BYTES = 90, 6 * 2**30
_durations_s = {}


def annotation_spans(source):
    nodes = [
        getattr(node, name, None)
        for node in ast.walk(ast.parse(source))
        for name in ("annotation", "returns")
    ]
    return [((n.lineno, n.col_offset), (n.end_lineno, n.end_col_offset)) for n in nodes if n]


def places(package):
    """For each place in the package's code, its possible faults."""
    names = sorted(
        name
        for name in plugins.operator_names()
        if name.endswith(_LIKELY) or not any(word in name for word in _UNLIKELY)
    )
    operators = {name: plugins.get_operator(name)() for name in names}
    found = defaultdict(list)
    for modules, tests in PACKAGES[package].items():
        for path in sorted(p for module in modules.split() for p in PACKAGE.glob(f"{module}.py")):
            source = path.read_text(encoding="utf-8")
            nodes, annotations = list(ast_nodes(get_ast(source))), annotation_spans(source)
            for name, operator in operators.items():
                starts = [at[0] for node in nodes for at in operator.mutation_positions(node)]
                for occurrence, start in enumerate(starts):
                    if not any(first <= start < last for first, last in annotations):
                        found[path, start].append((path, start[0], name, occurrence, tests))
    return list(found.values())


class QuickestFirst:
    """A pytest plug-in. Most faults are then caught before a slow test has begun."""

    def pytest_collection_modifyitems(self, items):
        items.sort(key=lambda item: _durations_s.get(item.nodeid, 0))

    def pytest_runtest_logreport(self, report):
        _durations_s[report.nodeid] = _durations_s.get(report.nodeid, 0) + report.duration


def run_tests_with(path, mutated, tests):
    plain = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        compile(mutated, path, "exec") if loader.path == str(path) else plain(loader, name)
    )
    signal.setitimer(signal.ITIMER_PROF, _ENDLESS_CPU_S)
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    sys.stdout = sys.stderr = Path(os.devnull).open("w")  # noqa: SIM115 - the process ends here.
    unused = [f"-pno:{plugin}" for plugin in ("cacheprovider", "pytest-qt", "xdist")]
    paths = [
        str(found)
        for test in tests.split()
        for found in (sorted(Path("tests").glob(test)) if "*" in test else [f"tests/{test}"])
    ]
    options = ["-x", "--tb=no", "-Wignore::pytest.PytestConfigWarning", *unused]
    return pytest.main([*options, *paths], plugins=[QuickestFirst()])


def passes(path, source, tests):
    """In a process of its own, which hands back how long each test took."""
    with tempfile.TemporaryFile() as timings:
        if not (child := os.fork()):
            status = 1
            try:
                status = run_tests_with(path, source, tests)
                pickle.dump(_durations_s, timings)
                timings.flush()
            finally:
                os._exit(status)
        has_passed = os.waitpid(child, 0)[1] == 0
        if has_passed and not source:
            timings.seek(0)
            _durations_s.update(pickle.load(timings))
    return has_passed


def survives(fault):
    path, line, name, occurrence, tests = fault
    mutated = mutate_code(
        path.read_text(encoding="utf-8"), plugins.get_operator(name)(), occurrence
    )
    if survived := passes(path, mutated, tests):
        print(
            f"{path.relative_to(PACKAGE)}:{line}: {mutated.splitlines()[line - 1].strip()}",
            flush=True,
        )
    return survived


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="*", help=f"any of {', '.join(PACKAGES)}")
    parser.add_argument("--count", type=int, default=400)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--within", default="", help="only the modules whose path holds this")
    arguments = parser.parse_args()
    draw, every = random.Random(arguments.seed), {}
    for package in arguments.packages or PACKAGES:
        every[package] = [item for item in places(package) if arguments.within in str(item[0][0])]
    faults = {
        package: [draw.choice(place) for place in draw.sample(every[package], count)]
        for package, count in shares(arguments.count, every).items()
    }
    for tests in dict.fromkeys(fault[-1] for own in faults.values() for fault in own):
        if not passes(PACKAGE, "", tests):
            sys.exit(f"These tests fail without any fault: {tests}")
    print("Faults that survive:", flush=True)
    with get_context("fork").Pool(arguments.jobs) as pool:
        survived = {name: pool.map(survives, own, chunksize=1) for name, own in faults.items()}
    survived["all"] = [item for own in survived.values() for item in own]
    for name, own in survived.items():
        killed = len(own) - sum(own)
        print(f"{name}: {killed} of {len(own)} killed, {100 * killed / len(own):.1f} %")


def shares(count, every):
    """Half evenly, so that a small package's figure means something, and half by size."""
    total = sum(map(len, every.values()))
    counts = {
        package: round(count * (1 / len(every) + len(own) / total) / 2)
        for package, own in every.items()
    }
    counts[max(counts, key=counts.get)] += count - sum(counts.values())
    return {package: min(share, len(every[package])) for package, share in counts.items()}


if __name__ == "__main__":
    main()
