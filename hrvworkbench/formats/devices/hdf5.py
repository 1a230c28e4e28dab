"""HDF5 files as nested variables, as `load_mat` gives those of older MATLAB files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from hrvworkbench.formats.limits import check_size
from hrvworkbench.formats.optional import library, parsing
from hrvworkbench.formats.source import Source

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_DEEPEST, _MOST_IN_A_CELL, _MOST_ITEMS = 6, 256, 20_000


def is_hdf5(source: Source) -> bool:
    return _SIGNATURE in (source.head[:8], source.head[512:520])


@contextmanager
def open_hdf5(source: Source) -> Iterator[Any]:
    kind = "a MATLAB 7.3 file" if source.head.startswith(b"MATLAB") else "an HDF5 file"
    h5py = library("h5py", source.name, kind)
    with parsing(source.name, kind), source.open() as stream, h5py.File(stream, "r") as file:
        yield file


def load_hdf5(source: Source) -> dict[str, Any]:
    with open_hdf5(source) as file:
        return dict(_Loader(source.name, file).value(file, 0))


@dataclass
class _Loader:
    name: str
    file: Any
    size_bytes: int = 0
    count: int = 0

    def value(self, item: Any, depth: int) -> Any:
        self.count += 1
        if depth > _DEEPEST or self.count > _MOST_ITEMS:
            return None
        attributes = {
            key: item.attrs[key] for key in item.attrs if not key.startswith(("MATLAB", "H5"))
        }
        if hasattr(item, "keys"):
            # A link to another file is not followed.
            links = {key: type(item.get(key, getlink=True)).__name__ for key in item}
            own = (key for key, link in links.items() if link == "HardLink" and key[0] != "#")
            return attributes | {key: self.value(item[key], depth + 1) for key in own}
        if item.attrs.get("MATLAB_empty") or item.external or item.is_virtual:
            return np.empty(0)
        self.size_bytes += item.nbytes
        check_size(self.size_bytes, self.name)
        array, kind = np.asarray(item[()]).T, item.attrs.get("MATLAB_class")
        if kind == b"char":
            rows = ["".join(map(chr, row)) for row in np.atleast_2d(array)]
            return rows[0] if len(rows) == 1 else np.array(rows)
        if kind == b"cell":
            return [
                self.value(self.file[link], depth + 1) for link in array.ravel()[:_MOST_IN_A_CELL]
            ]
        value = np.squeeze(array)
        return attributes | {item.name.rpartition("/")[2]: value} if attributes else value
