"""Take the manual's pictures from the real window, on simulated data.

It needs a screen; on a server, run it under xvfb-run.
"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QWidget

import hrvworkbench as hw
from hrvworkbench.gui import app
from hrvworkbench.gui.dialogs.periods import PeriodsDialog
from hrvworkbench.gui.main_window import MainWindow
from hrvworkbench.gui.tabs.base import Tab
from hrvworkbench.gui.tabs.exercise.tab import ExerciseTab
from hrvworkbench.gui.tabs.frequency import FrequencyTab
from hrvworkbench.gui.tabs.reflexes import ReflexTab
from hrvworkbench.gui.tabs.rhythm import RhythmTab
from hrvworkbench.gui.tabs.summary import SummaryTab
from hrvworkbench.gui.tabs.trends import TrendsTab
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.model.periods import Period
from hrvworkbench.simulate.rhythm import intervals_following, resting_intervals

PICTURES = Path(__file__).resolve().parent.parent / "resources" / "screenshots"
SIZE = 1366, 720


def settle(window: MainWindow) -> None:
    idle_from = time.monotonic()
    while time.monotonic() < idle_from + 0.4:
        QApplication.processEvents()
        time.sleep(0.005)
        if any(worker.busy for worker in window.findChildren(Worker)):
            idle_from = time.monotonic()


def take(window: MainWindow, name: str, shown: QWidget | None = None) -> None:
    settle(window)
    picture = (shown or window).grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
    picture.save(str(PICTURES / f"{name}.png"), quality=0)


def show(window: MainWindow, tab: type[Tab], name: str) -> None:
    settle(window)
    window.workspace.show_tab(tab)
    take(window, name)


def resting_ecg(window: MainWindow) -> None:
    window.files.open_example("ecg")
    settle(window)
    editor, document = window.workspace.current, window.files.document
    editor.views.select_beat(6.9)
    take(window, "editor")
    editor.pages.buttons["Families"].click()
    take(window, "families")
    subject = {"code": "S01", "age_years": 42, "sex": "female", "posture": "supine"}
    details = {f"subject.{key}": value for key, value in subject.items()}
    document.apply("describe the subject", settings=document.settings.changed(details))
    show(window, SummaryTab, "summary")
    document.apply("add periods", periods=(Period("Rest", 0, 175), Period("Tilt", 180, 355)))
    show(window, FrequencyTab, "periods")
    steps = hw.preset(changes={"periods.protocol": "3 min supine, 2 min standing, 15 s Valsalva"})
    listing = PeriodsDialog(window, document.recording.reviewed(periods=(), settings=steps))
    listing.show()
    take(window, "period_list", listing)
    listing.close()
    window.files.close_document()


def other_recordings(window: MainWindow, folder: Path) -> None:
    window.files.open_example("holter")
    show(window, RhythmTab, "rhythm")
    show(window, TrendsTab, "holter")
    for example in ("stress_test", "cycles"):
        window.files.open_example(example)
        show(window, ExerciseTab, example)
    course = (0, 60, 63, 75, 77, 82, 88, 110), (850, 850, 900, 600, 580, 1100, 1020, 850)
    intervals_ms = intervals_following(lambda time_s: np.interp(time_s, *course), 150)
    swings_ms = resting_intervals(200)[: len(intervals_ms)] - 850
    np.savetxt(path := folder / "valsalva.txt", intervals_ms + swings_ms / 2, "%d")
    window.files.open_path(path)
    settle(window)
    window.files.document.apply("add a period", periods=(Period("Valsalva", 61, 76),))
    show(window, ReflexTab, "reflexes")
    window.files.save()


def study(window: MainWindow, folder: Path, name: str, slowings_ms: dict[str, int]) -> None:
    """`slowings_ms` is by what each group's files begin with."""
    folder.mkdir()
    random = np.random.default_rng(0)
    for number in range(10 * len(slowings_ms)):
        group, slowing_ms = list(slowings_ms.items())[number // 10]
        level_ms = random.normal(840, 50)
        for visit, mean_ms in (("pre", level_ms), ("post", level_ms + slowing_ms)):
            intervals_ms = resting_intervals(300, random.normal(mean_ms, 20), random.integers(999))
            np.savetxt(folder / f"{group}S{number + 1:02d}_{visit}.txt", intervals_ms, "%d")
    batch = window.open_study()
    batch.resize(*SIZE)
    batch.open_folder(folder)
    settle(window)
    batch.folder.run()
    settle(window)
    batch.tabs.setCurrentIndex(2)
    take(window, name, batch)


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HRVWORKBENCH_HOME"] = folder
        window = app.start(QApplication([]))
        window.set_theme("light")
        window.resize(*SIZE)
        resting_ecg(window)
        other_recordings(window, Path(folder))
        study(window, Path(folder) / "training study", "study", {"": 45})
        study(window, Path(folder) / "trial", "trial", {"control_": 0, "training_": 60})
        window.open_study().shut_down()
        window.files.close_document()


if __name__ == "__main__":
    main()
