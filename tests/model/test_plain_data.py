"""What an analysis hands on is shared between threads and kept in caches, so it cannot change."""

import importlib
import pkgutil
from dataclasses import fields, is_dataclass

import pytest

PACKAGES = {
    "trust": "analysis.trust",
    "rhythm": "analysis.rhythm",
    "summary": "analysis.summary",
    "reflexes": "analysis.reflexes",
    **{name: name for name in ("pulse", "statistics", "exercise")},
}


def data_classes(package):
    root = importlib.import_module(f"hrvworkbench.{package}")
    for found in pkgutil.walk_packages(root.__path__, f"{root.__name__}."):
        for item in vars(importlib.import_module(found.name)).values():
            if isinstance(item, type) and is_dataclass(item) and item.__module__ == found.name:
                yield item


@pytest.mark.parametrize("name", PACKAGES)
def test_data_are_frozen_and_arrays_are_never_compared(name):
    """Comparing two that hold arrays field by field would raise, and so would hashing one."""
    for kind in data_classes(PACKAGES[name]):
        assert kind.__dataclass_params__.frozen, kind
        if any("ndarray" in str(item.type).lower() for item in fields(kind)):
            assert kind.__eq__ is object.__eq__, kind
