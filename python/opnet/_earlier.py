"""Earlier designs and edited points, on their way to the library."""

import json
import os
from typing import Any

from ._jobs import finish
from ._keywords import crs_name, is_path
from ._optional import is_instance

KEYWORDS = ("built", "sites_from")


def listed(value: Any) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


def has_objects(given: dict[str, Any]) -> bool:
    return any(not is_path(one) for name in KEYWORDS for one in listed(given.get(name)))


def take_earlier(given: dict[str, Any], *, only_objects: bool) -> dict[str, Any]:
    """Removes their keywords from `given`. Files alone may stay, as the library reads those with the network."""
    if only_objects and not has_objects(given):
        return {}
    taken = {name: given.pop(name, None) for name in KEYWORDS}
    return {name: value for name, value in taken.items() if value is not None}


def drawing_of(keyword: str, value: Any) -> str | tuple[str]:
    """A path, or a text in a tuple."""
    if is_path(value):
        return os.fsdecode(value)
    if keyword == "sites_from" and is_instance(value, "geopandas", "GeoDataFrame"):
        return (_as_geojson(value),)
    if not hasattr(getattr(value, "_handle", None), "drawing"):
        raise TypeError(f"{keyword} takes a Design or a path, not a {type(value).__name__}")
    return (finish(value._handle.drawing),)


def _as_geojson(points: Any) -> str:
    names = points["node"].fillna("").astype(str) if "node" in points else [""] * len(points)
    features = [
        {"type": "Feature", "properties": {"id": name}, "geometry": getattr(shape, "__geo_interface__", None)}
        for name, shape in zip(names, points.geometry, strict=True)
    ]
    crs = {"type": "name", "properties": {"name": crs_name(points.crs)}} if points.crs else None
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
