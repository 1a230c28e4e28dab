"""The program of a batch's worker process. It loads nothing numerical before `serve` runs."""

import os
import signal
import sys
import time
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection

from hrvworkbench.model.errors import Cancelled

_LIMITS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def use_one_thread() -> None:
    """Sums then round alike in every process, and workers do not fight over the cores."""
    os.environ.update(dict.fromkeys(_LIMITS, "1"))
    if "numpy" in sys.modules:  # Too late for the variables, which are read on loading.
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)


_REPORT_EVERY_S = 0.25


def serve(pipe: Connection) -> None:
    """Take a recipe, then answer each path and stamp with fractions done and at last an outcome."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which ends us.
    use_one_thread()
    from hrvworkbench.batch.file_job import outcome_of
    from hrvworkbench.batch.resuming import keep

    reported_s = 0.0

    def progress(fraction: float) -> None:
        nonlocal reported_s
        if time.monotonic() > reported_s + _REPORT_EVERY_S:
            reported_s = time.monotonic()
            try:
                pipe.send(float(fraction))
            except OSError:
                raise Cancelled from None

    # A closed pipe means that the parent has gone, and a worker never outlives it.
    with suppress(EOFError, OSError, Cancelled):
        recipe = pipe.recv()
        while True:
            path, stamp = pipe.recv()
            outcome = replace(outcome_of(path, recipe, progress), stamp=stamp)
            if not outcome.failure:  # A file that was locked or half copied deserves another try.
                keep(outcome, recipe)
            pipe.send(outcome)
