"""Rows that are held in memory, in any of the usual shapes, as columns. Neither numpy nor pandas is imported."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError
from ._options import Column, suggestion


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "iloc")


def is_series(value: Any) -> bool:
    return hasattr(value, "iloc") and not is_frame(value)


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def listed(values: Any) -> list[Any]:
    """Plain Python values, with `None` for each kind of missing one."""
    if is_series(values):
        values = values.astype(object).where(values.notna(), None)
    items = values.tolist() if hasattr(values, "tolist") else values
    plain = (item.tolist() if hasattr(item, "tolist") else item for item in items)
    return [None if isinstance(item, float) and item != item else item for item in plain]


def labels_of(index: Any) -> list[Any] | None:
    """The labels of a pandas index, unless they only count the rows."""
    labels = [", ".join(map(str, label)) if isinstance(label, tuple) else label for label in listed(index)]
    return None if labels == list(range(len(labels))) else labels


class Table:
    """A DataFrame, a mapping of columns, a list of mappings, a list or array of rows, or a list or array of numbers."""

    def __init__(self, rows: Any, noun: str) -> None:
        self.noun = noun
        self.index = rows.index if is_frame(rows) or is_series(rows) else None
        #: Whether the columns have only positions, as in an array.
        self.is_bare = False
        self._columns: dict[Any, Any]
        if is_frame(rows):
            if not rows.columns.is_unique:
                raise InputError(f"Two columns of the {noun} are named {rows.columns[rows.columns.duplicated()][0]!r}.")
            self._columns = dict(rows.items())
            self.is_bare = labels_of(rows.columns) is None
        elif isinstance(rows, Mapping) and all(is_list(values) for values in rows.values()):
            self._columns = {name: listed(values) for name, values in rows.items()}
        elif is_list(rows):
            self._columns = self._transpose(listed(rows))
        else:
            raise InputError(f"The {noun} must be a list, an array, a DataFrame, a mapping of columns, or a path.")
        counts = {len(values) for values in self._columns.values()} or {0 if self.index is None else len(self.index)}
        if len(counts) > 1:
            raise InputError(f"The columns of the {noun} differ in length.")
        self.count = counts.pop()
        if self.count == 0:
            raise InputError(f"There are no {noun}.")
        self.names = list(self._columns)

    def _transpose(self, rows: list[Any]) -> dict[Any, Any]:
        rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
        if all(isinstance(row, Mapping) for row in rows):
            names = dict.fromkeys(name for row in rows for name in row)
            return {name: [row.get(name) for row in rows] for name in names}
        self.is_bare = True
        rows = [list(row) if is_list(row) else [row] for row in rows]
        for at, row in enumerate(rows):
            if len(row) != len(rows[0]):
                raise InputError(f"Row {at} of the {self.noun} has {len(row)} values, and row 0 has {len(rows[0])}.")
        return dict(enumerate(zip(*rows)))

    def find(self, *names: str) -> Any:
        """The first column with one of these names, whatever its letter case, spaces and underscores."""
        keys = {str(own).lower().replace("_", "").replace(" ", ""): own for own in reversed(self.names)}
        return next((keys[name] for name in names if name in keys), None)

    def column(self, choice: Column, field: str) -> list[Any]:
        if is_list(choice):
            return self._given(choice, field)
        if choice in self._columns:
            return listed(self._columns[choice])
        hint = suggestion(choice, self.names) or f" They have: {', '.join(map(str, self.names[:20]))}."
        raise InputError(f"The {self.noun} have no column {choice!r} for {field}.{hint}")

    def _given(self, values: Any, field: str) -> list[Any]:
        # A Series goes with a DataFrame by its labels, as it does in pandas.
        if is_series(values) and self.index is not None and not values.index.equals(self.index):
            if not values.index.is_unique or not self.index.isin(values.index).all():
                raise InputError(f"The index of {field} does not match that of the {self.noun}.")
            values = values.reindex(self.index)
        column = listed(values)
        if len(column) != self.count:
            raise InputError(f"{field} has {len(column)} values, and there are {self.count} {self.noun}.")
        return column
