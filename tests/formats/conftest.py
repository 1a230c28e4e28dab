import pytest

from hrvworkbench.formats.registry import read_file
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.pipeline.periods import with_timed_markers


@pytest.fixture
def opened(tmp_path):
    """Write bytes or text to a file, and read it. The default name gives no hint of the format."""

    def write_and_read(data, name="file.txt", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return with_timed_markers(read_file(tmp_path / name, ReadOptions(**options)))

    return write_and_read
