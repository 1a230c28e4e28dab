"""The real window on long ECGs: the families of a day in two leads, and a 14-day patch recording.

It needs a screen; on a server, run it under xvfb-run. Times are wall-clock.
"""

import argparse
import os
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication
from window import longest_pause_ms

import hrvworkbench as hw
from hrvworkbench.analysis.review.queue import review_queue
from hrvworkbench.gui import app
from hrvworkbench.gui.tabs.rhythm import RhythmTab
from hrvworkbench.model.beats import Label
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from hrvworkbench.simulate.waveforms import EcgShape, simulate_ecg


def write_days(header: Path, days: int, leads: int, rate_hz: int) -> None:
    """One simulated day, repeated. Every tenth beat is ventricular."""
    times_s = np.cumsum(resting_intervals(86398)) / 1000
    beats = with_premature_beats(times_s, range(50, len(times_s) - 2, 10), range(55, 90000, 300))
    shapes = EcgShape(noise_mv=0.02), EcgShape(-0.2, 0.03)
    day = [
        (1000 * simulate_ecg(beats, rate_hz, shapes[n], seed=n)).astype("<i2") for n in range(leads)
    ]
    with header.with_suffix(".dat").open("wb") as stream:
        for _ in range(days):
            np.column_stack(day).tofile(stream)
    lines = [f"{header.stem}.dat 16 1000/mV 16 0 0 0 0 {name}\n" for name in ("II", "V1")[:leads]]
    header.write_text(f"{header.stem} {leads} {rate_hz} {days * len(day[0])}\n{''.join(lines)}")


def families(window, path: Path) -> None:
    stretch = prepare(hw.read(path), hw.Settings())
    start = time.perf_counter()
    count = len(review_queue(stretch).families)
    print(f"A day in two leads: {count} families in {time.perf_counter() - start:.2f} s")
    longest_pause_ms(window, lambda: window.files.open_path(path))
    editor = window.workspace.current
    editor.pages.buttons["Families"].click()
    family = next(
        item for item in editor.review.gallery.families if item.label is Label.VENTRICULAR
    )
    longest_pause_ms(window, lambda: editor.views.choose_group(family.times_s))
    for label in (Label.SUPRAVENTRICULAR, Label.NORMAL, Label.VENTRICULAR):
        start = time.perf_counter()
        editor.commands.relabel(label)
        window.repaint()
        taken_ms = 1000 * (time.perf_counter() - start)
        _, analysed_s = longest_pause_ms(window, lambda: None)
        print(
            f"{len(family):,} beats to {label.word}: drawn in {taken_ms:.0f} ms, "
            f"analysed in {analysed_s:.1f} s"
        )


def patch(window, path: Path) -> None:
    _, opened_s = longest_pause_ms(window, lambda: window.files.open_path(path))
    _, rhythm_s = longest_pause_ms(window, lambda: window.workspace.show_tab(RhythmTab))
    beats = window.workspace.analyser.result.measures["beat_count"]
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"14 days, {beats:,} beats: open and analysed in {opened_s:.0f} s, "
        f"rhythm {rhythm_s:.1f} s more, {peak_mb:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["families", "patch"])
    part = parser.parse_args().part
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HRVWORKBENCH_HOME"], path = folder, Path(folder) / "long.hea"
        with ProcessPoolExecutor(1) as pool:  # Its memory is not the window's.
            pool.submit(
                write_days, path, *((1, 2, 250) if part == "families" else (14, 1, 200))
            ).result()
        window = app.start(QApplication([]))
        window.resize(1366, 720)
        {"families": families, "patch": patch}[part](window, path)
        window.files.document = None  # Nobody is there to be asked about saving.
        window.close()


if __name__ == "__main__":
    main()
