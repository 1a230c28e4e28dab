"""No output takes the place of the user's data, and a full disk destroys nothing."""

import subprocess
import sys

import numpy as np
import pytest
from openpyxl import load_workbook

from hrvworkbench.cli.dispatch import run
from hrvworkbench.simulate.rhythm import resting_intervals


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "Mrs Private").mkdir()
    for seed, name in enumerate(("a.txt", "b.txt", "c.csv")):
        np.savetxt(folder / name, resting_intervals(150, seed=seed), "%.4f")
    return folder


@pytest.mark.parametrize(
    "command",
    [
        "intervals a.txt -o b.txt",
        "intervals a.txt --series intervals -o b.txt",
        "intervals a.txt -o a.txt",
        "intervals a.txt -o broken.edf",
        "intervals a.txt -o a.txt.hrvw",
        "analyze a.txt -o c.csv",
        "analyze a.txt -o subjects.csv",
        "batch . -o subjects.csv",
        "compare subjects.csv --by arm -o subjects.csv",
    ],
)
def test_a_recording_or_a_table_is_never_replaced(folder, monkeypatch, capsys, command):
    (folder / "subjects.csv").write_text("subject,arm,age\nA,x,30\nB,y,41\n")
    (folder / "broken.edf").write_bytes(b"0       " + bytes(range(200)))
    (folder / "a.txt.hrvw").write_text('{"format": "hrvworkbench review",\n"version": 99}')
    monkeypatch.chdir(folder)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert run(command.split()) == 2
    assert "choose another name" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_an_exported_series_can_be_exported_over(folder, monkeypatch):
    monkeypatch.chdir(folder)
    for name in ("a.txt", "b.txt"):
        assert run(["intervals", name, "--series", "intervals", "-o", "out.txt"]) == 0
    assert np.loadtxt("out.txt") == pytest.approx(np.loadtxt("b.txt"))


@pytest.mark.skipif(sys.platform == "win32", reason="The size of files cannot be limited there.")
@pytest.mark.parametrize("name", ["report.pdf", "report.xlsx", "report.json"])
def test_a_full_disk_is_called_that_and_leaves_the_earlier_report(folder, name):
    import resource

    def with_little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    command = [sys.executable, "-B", "-m", "hrvworkbench", "analyze", "a.txt", "-o", name]
    (folder / name).write_bytes(earlier := b"%PDF earlier")
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, preexec_fn=with_little_room
    )
    assert (done.returncode, done.stderr) == (
        2,
        f"{name} could not be written: the disk is full.\n",
    )
    assert "Saved" not in done.stdout
    assert (folder / name).read_bytes() == earlier
    assert not list(folder.glob(".*"))


def test_a_batch_report_names_no_folder(folder, tmp_path):
    (folder / "gone.txt").symlink_to(folder / "nowhere")
    run(["batch", str(folder), "-o", str(target := tmp_path / "out.xlsx"), "--jobs", "1"])
    book = load_workbook(target)
    texts = [str(cell) for sheet in book for row in sheet.values for cell in row]
    texts += [str(book.properties.title), *(str(sheet.oddFooter.left.text) for sheet in book)]
    assert any("gone.txt" in text for text in texts)
    assert not [text for text in texts if "Private" in text or tmp_path.name in text]
