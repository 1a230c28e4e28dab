import re
import shutil
import subprocess
from unicodedata import normalize

import pytest

import hrvworkbench as hw
from hrvworkbench.gui.pdf import write_pdf
from hrvworkbench.simulate.examples import EXAMPLES
from hrvworkbench.simulate.rhythm import resting_intervals
from tests.measuring import doubtful_intervals

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is absent")


def pages_of(result, folder):
    write_pdf(result, folder / "report.pdf")
    return text_of_pages(folder / "report.pdf")


def text_of_pages(path):
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")
    return [re.sub(r" +", " ", normalize("NFKC", page)) for page in text.split("\f")[:-1]]


def test_the_report_gives_the_measures_and_the_users_words_as_typed(styled, tmp_path):
    recording = hw.from_intervals([790, 810] * 200).reviewed(
        notes="<b>Supine</b> & calm", periods=(hw.Period("<i>Tilt", 0, 100),)
    )
    page = "".join(pages_of(hw.analyze(recording), tmp_path))
    for words in (
        "Mean NN 800.0 ms",
        "RMSSD 20.0 ms",
        "<b>Supine</b> & calm",
        "<i>Tilt",
        "not a certified",
    ):
        assert words in page


def test_the_report_gives_each_verdict_and_the_ranges(styled, tmp_path):
    recording = hw.from_intervals(doubtful_intervals()).reviewed(
        periods=(hw.Period("Start", 0, 8),)
    )
    result = hw.analyze(recording)
    text = " ".join(pages_of(result, tmp_path))
    low, high = result.ranges["rmssd_ms"]
    assert "Verdict: Check. RMSSD could be" in text
    assert f"{result.measures['rmssd_ms']:.1f} ms {low:.1f}–{high:.1f}" in text
    assert "ectopic beats not classified" in text
    assert "Start check" in text


@pytest.mark.parametrize("example", ["ecg", "stress_test", "cycles"])
def test_a_report_is_a_page_or_two(styled, example, tmp_path):
    pages = pages_of(hw.analyze(EXAMPLES[example].make()), tmp_path)
    assert len(pages) <= 2
    assert "Settings and source" in pages[-1]


def test_long_notes_run_over_pages_and_lose_no_line(styled, tmp_path):
    notes = "\n".join(f"line{number}." for number in range(150))
    text = "".join(
        pages_of(hw.analyze(hw.from_intervals([790, 810] * 99).reviewed(notes=notes)), tmp_path)
    )
    assert all(f"line{number}." in text for number in range(150))


@pytest.mark.parametrize("note_lines", range(0, 20, 4))
def test_the_closing_lines_never_stand_alone_on_a_page(styled, tmp_path, note_lines):
    recording = hw.from_intervals(resting_intervals(300)).reviewed(notes="A note.\n" * note_lines)
    pages = pages_of(hw.analyze(recording), tmp_path)
    assert "Settings and source" in pages[-1]
    last_page = ["pdfimages", "-list", "-f", str(len(pages)), tmp_path / "report.pdf"]
    has_pictures = len(subprocess.check_output(last_page).splitlines()) > 2
    assert has_pictures or not pages[-1].strip().startswith("Settings and source")
