import pytest

from hrvworkbench.storage.outputs import output_path
from hrvworkbench.storage.writing import WriteError, atomic_path


def write_half_then_fail(target):
    with atomic_path(target) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")


def test_a_failed_write_leaves_the_old_file_and_no_scrap(tmp_path):
    target = tmp_path / "report.csv"
    target.write_text("old")
    with pytest.raises(WriteError, match="the disk is full"):
        write_half_then_fail(target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_source_is_never_overwritten_even_under_another_name(tmp_path):
    source, alias = tmp_path / "rr.txt", tmp_path / "alias.txt"
    source.write_text("800")
    alias.hardlink_to(source)
    with pytest.raises(WriteError, match="source file"), output_path(alias, [source]):
        pass


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(WriteError, match="nowhere"), atomic_path(tmp_path / "nowhere" / "a.csv"):
        pass
