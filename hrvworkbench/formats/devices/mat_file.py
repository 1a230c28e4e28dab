"""Load a MATLAB file with scipy, once its stated sizes have been checked against its bytes.

scipy allocates whatever a file claims, and can crash on an unknown type of data.
"""

import io
import math
import struct
import warnings
import zlib
from typing import Any

from hrvworkbench.formats.devices.hdf5 import is_hdf5, load_hdf5
from hrvworkbench.formats.limits import MAX_UNPACKED_BYTES, check_size
from hrvworkbench.formats.source import Source
from hrvworkbench.model.errors import InputError

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
_CELL, _STRUCT, _OBJECT, _SPARSE, _LAST_NUMERIC, _OPAQUE = 1, 2, 3, 5, 15, 17
_COMPLEX = 0x800
_LEVEL_4_SIZES = (8, 4, 4, 2, 2, 1)
_DEEPEST = 30


def is_mat(source: Source) -> bool:
    if source.head.startswith(b"MATLAB ") or source.head[124:128] in (b"\0\x01IM", b"\x01\0MI"):
        return source.encoding is None or b"MAT-file" in source.head[:30]
    return source.path.suffix.lower() == ".mat" and source.encoding is None


def load_mat(source: Source) -> dict[str, Any]:
    """Variables by name; structs are dicts, and cell arrays are lists or arrays of objects."""
    from scipy.io import loadmat

    if source.head.startswith(b"MATLAB 7.3") or is_hdf5(source):
        return load_hdf5(source)
    data = source.content()
    try:
        if 0 in data[:4]:
            _check_level_4(data)
        else:
            order = "<" if data[126:128] == b"IM" else ">"
            data = data[:_HEADER_BYTES] + _unpacked(memoryview(data)[_HEADER_BYTES:], order, source)
        with warnings.catch_warnings(action="ignore"):
            variables = loadmat(io.BytesIO(data), simplify_cells=True)
    except InputError:
        raise
    except Exception as error:  # scipy raises many kinds on damaged bytes.
        raise InputError(f"{source.name} is a MATLAB file that is cut short or damaged.") from error
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _check_level_4(data: bytes) -> None:
    position = 0
    order = "<" if int.from_bytes(data[:4], "little") < 5000 else ">"
    while position < len(data):
        kind, rows, columns, is_complex, name = struct.unpack_from(f"{order}5I", data, position)
        size = _LEVEL_4_SIZES[kind // 10 % 10] * rows * columns * (2 if is_complex else 1)
        position += 20 + name + size
        if position > len(data) or kind % 10 > 1:
            raise ValueError("A variable is larger than the file, or sparse.")


def _unpacked(data: memoryview, order: str, source: Source) -> bytes:
    """The file's variables, checked, and no longer compressed."""
    variables, total = [], 0
    for kind, body in _elements(data, order, padded=False):
        if kind == _COMPRESSED:
            element = zlib.decompressobj().decompress(body, MAX_UNPACKED_BYTES + 1 - total)
        else:
            element = struct.pack(f"{order}2I", kind, len(body)) + body
        total += len(element)
        check_size(total, source.name)
        ((kind, body),) = _elements(memoryview(element), order, padded=False)
        _check_matrix(kind, body, order, 0)
        variables.append(element)
    return b"".join(variables)


def _elements(data: memoryview, order: str, *, padded: bool) -> list[tuple[int, memoryview]]:
    elements, position = [], 0
    while position + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}2I", data, position)
        if kind >> 16:  # A small element shares its eight bytes with its tag.
            kind, size, first, following = kind & 0xFFFF, kind >> 16, position + 4, position + 8
        else:
            first, following = position + 8, position + 8 + size + (-size % 8 if padded else 0)
        if first + size > min(following, len(data)):
            raise ValueError("An element is larger than what holds it.")
        elements.append((kind, data[first : first + size]))
        position = following
    return elements


def _check_matrix(kind: int, body: memoryview, order: str, depth: int) -> None:
    if kind != _MATRIX or depth > _DEEPEST:
        raise ValueError("This is no matrix.")
    if not len(body):
        return
    (_, flags), (_, shape), *rest = _elements(body, order, padded=True)
    (bits, _) = struct.unpack(f"{order}2I", flags)
    array_class = bits & 0xFF
    count = math.prod(struct.unpack(f"{order}{len(shape) // 4}I", shape[: len(shape) // 4 * 4]))
    if array_class not in (_SPARSE, _OPAQUE) and count > len(body):
        raise ValueError("A matrix has more entries than bytes.")
    holds_matrices = array_class in (_CELL, _STRUCT, _OBJECT) or array_class > _LAST_NUMERIC
    # scipy would take the tag that follows a missing part for that part's.
    parts = (4 if array_class == _SPARSE else 2) + bool(bits & _COMPLEX)
    if not holds_matrices and len(rest) != parts:
        raise ValueError("A matrix lacks its values.")
    for inner_kind, inner in rest:
        if inner_kind not in _DATA_TYPES:
            _check_matrix(inner_kind if holds_matrices else 0, inner, order, depth + 1)
