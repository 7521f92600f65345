"""The user's own labels, which may be any hashable objects, and the names that the library knows them by."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

from . import _native


class Labels:
    def __init__(self, labels: Sequence[Hashable] = (), names: list[str] | None = None) -> None:
        self._labels, self.names = labels, _native.distinct_names(labels) if names is None else names

    def before(self, others: Labels) -> Labels:
        """These, and for any label or name that these lack, the others."""
        if not self.names or not others.names:
            return self if self.names else others
        return Labels([*self._labels, *others._labels], self.names + others.names)

    # Both are filled backwards, so that the first of equals counts.
    @cached_property
    def _by_name(self) -> dict[str, Hashable]:
        return dict(zip(reversed(self.names), reversed(self._labels), strict=True))

    @cached_property
    def _by_label(self) -> dict[Hashable, str]:
        return dict(zip(reversed(self._labels), reversed(self.names), strict=True))

    def label(self, name: str | int) -> Any:
        """What the user calls a thing. One that the library made, or read from a file, keeps its name or number."""
        return self._by_name.get(str(name), name)

    def name(self, label: object) -> str | None:
        try:
            return self._by_label.get(label)
        except TypeError:
            return None
