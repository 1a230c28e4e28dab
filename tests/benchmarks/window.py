"""The real window: start-up, pauses during a day's analysis, and scrolling a day of 250 Hz ECG.

It needs a screen; on a server, run it under xvfb-run. Times are wall-clock.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from hrvworkbench.gui import app
from hrvworkbench.gui.main_window import MainWindow
from hrvworkbench.model.beats import Label
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.spans import Spans
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from hrvworkbench.simulate.waveforms import simulate_ecg

_FIRST_PAINT = """
import os, sys
from hrvworkbench.gui.start_page import StartPage
StartPage.paintEvent = lambda *_: os._exit(0)
from hrvworkbench.__main__ import main
main()
"""


def start_up(recording: Path) -> None:
    times_s = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", _FIRST_PAINT, recording], check=True)
        times_s.append(time.perf_counter() - start)
    print(f"From launch to the first paint: {np.median(times_s):.2f} s")


def write_day_of_ecg(header: Path) -> None:
    times_s = np.cumsum(resting_intervals(86399)) / 1000
    samples = simulate_ecg(with_premature_beats(times_s, range(50, len(times_s) - 2, 97)))
    (1000 * samples).astype("<i2").tofile(header.with_suffix(".dat"))
    header.write_text(f"day 1 250 {len(samples)}\nday.dat 16 1000/mV 16 0 0 0 0 II\n")


def longest_pause_ms(window: MainWindow, act: Callable[[], object]) -> tuple[float, float]:
    """Do something, and watch the event loop until all is idle. Also gives the seconds taken."""
    loop, beat, ticks = QEventLoop(), QTimer(interval=2), [time.perf_counter()]
    idle_since: list[float] = []

    def tick() -> None:
        ticks.append(time.perf_counter())
        if window.files.worker.busy or (window.workspace and window.workspace.busy):
            idle_since.clear()
        elif not idle_since:
            idle_since.append(ticks[-1])
        elif ticks[-1] > idle_since[0] + 0.3:
            loop.quit()

    beat.timeout.connect(tick)
    beat.start()
    QTimer.singleShot(0, act)
    loop.exec()
    return 1000 * float(np.diff(ticks).max()), idle_since[0] - ticks[0]


def pauses(window: MainWindow, path: Path) -> None:
    pause_ms, taken_s = longest_pause_ms(window, lambda: window.files.open_path(path))
    print(f"{path.name}: open and analysed in {taken_s:.1f} s, longest pause {pause_ms:.0f} ms")
    workspace = window.workspace
    assert workspace is not None
    for index in range(workspace.tabs.count()):
        shown_ms, _ = longest_pause_ms(
            window, lambda index=index: workspace.tabs.setCurrentIndex(index)
        )
        again_ms, _ = longest_pause_ms(window, workspace.analyser.recompute)
        print(f"  {workspace.current.title}: shown {shown_ms:.0f} ms, recomputed {again_ms:.0f} ms")


def frames_ms(step: Callable[[int], object], count: int) -> str:
    times_ms = []
    for number in range(count):
        start = time.perf_counter()
        step(number)
        for _ in range(2):  # The scene tells the view, which then paints.
            QApplication.processEvents()
        times_ms.append(1000 * (time.perf_counter() - start))
    return (
        f"median {np.median(times_ms):.1f} ms, 95th percentile {np.percentile(times_ms, 95):.1f} ms"
    )


def scrolling(window: MainWindow) -> None:
    assert window.workspace is not None
    longest_pause_ms(window, lambda: window.workspace.tabs.setCurrentIndex(0))
    editor, document = window.workspace.current, window.workspace.document
    views = editor.views
    for marks in (0, 5000):
        starts_s = np.linspace(0, 86000, marks)
        longest_pause_ms(
            window,
            lambda s=starts_s: document.apply("mark noise", edits=Edits(noise=Spans(s, s + 2))),
        )
        for width_s in (2, 10, 60, 600, 3600, 43200):
            pan = frames_ms(lambda n, w=width_s: views.show_span(30000 + n * w / 200, w), 60)
            print(f"Pan over {width_s} s, {marks} noise marks: {pan}")
        print(f"Zoom from 1 s to the day: {frames_ms(lambda n: views.show_span(100, 1.1**n), 120)}")

    views.go_to(40000)
    for name, command in (
        ("Relabel", lambda: editor.commands.relabel(Label.VENTRICULAR)),
        ("Delete", editor.commands.delete),
    ):
        print(f"{name}, drawn: {frames_ms(lambda n, run=command: (views.step(1), run()), 40)}")
    longest_pause_ms(window, lambda: None)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    holter = parser.parse_args().data / "holter" / "nsr001.hea"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HRVWORKBENCH_HOME"] = folder
        start_up(holter)
        # Simulated in another process, whose memory is not the window's.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_day_of_ecg, Path(folder) / "day.hea").result()
        window = app.start(QApplication([]))
        window.resize(1366, 720)
        longest_pause_ms(window, lambda: None)
        pauses(window, holter)
        pauses(window, Path(folder) / "day.hea")
        scrolling(window)
        window.files.document = None  # Nobody is there to be asked about saving.
        window.close()


if __name__ == "__main__":
    main()
