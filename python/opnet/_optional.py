"""The packages that OPNET can do without."""

import sys
from importlib import import_module
from typing import Any


def pandas() -> Any:
    try:
        return import_module("pandas")
    except ImportError as error:
        raise ImportError("OPNET's tables need pandas: pip install pandas") from error


def geopandas() -> Any:
    """None if it is not installed."""
    try:
        return import_module("geopandas")
    except ImportError:
        return None


def is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing, as there can be no instance unless its module has been imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
