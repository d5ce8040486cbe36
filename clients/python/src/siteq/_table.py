"""Rows that are held in memory, in any of the known shapes, as columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError
from ._options import Column, suggestion
from ._values import is_frame, is_list, is_series, items_of, labels_of, library_of, listed, plain


def _named_columns(rows: Any) -> Iterable[tuple[Any, Any]] | None:
    """The columns of a table that has no index: one of polars or Arrow, or a record array."""
    library = library_of(rows)
    if library == "polars" and hasattr(rows, "get_columns"):
        return [(column.name, column) for column in rows.get_columns()]
    if library == "pyarrow" and hasattr(rows, "schema") and hasattr(rows, "columns"):
        return zip(rows.schema.names, rows.columns)
    if library == "numpy" and getattr(getattr(rows, "dtype", None), "names", None) and rows.ndim == 1:
        return [(name, rows[name]) for name in rows.dtype.names]
    return None


def _named_row(row: Any) -> Any:
    """A row whose values have names, as a mapping: a named tuple, a database's row, or a row of pandas."""
    if type(row) in (list, dict):
        return row
    if hasattr(row, "_asdict"):
        return row._asdict()
    if not isinstance(row, Mapping) and hasattr(row, "keys") and any(isinstance(key, str) for key in row.keys()):
        return {key: row[key] for key in row.keys()}
    return plain(row)


class Table:
    """A table of a known library, a mapping of columns, or a list or array of mappings, of rows or of numbers."""

    def __init__(self, rows: Any, noun: str) -> None:
        self.noun = noun
        if library_of(rows) == "geopandas" and is_series(rows):
            rows = rows.to_frame("geometry")
        self.source = rows
        self.index = rows.index if is_frame(rows) or is_series(rows) else None
        #: Whether the columns have only positions, as in an array.
        self.is_bare = False
        named = _named_columns(rows)
        #: Whether a row with no id goes by its position, whatever other columns there are.
        self.counts_rows = named is None
        self._columns: dict[Any, Any] = {}
        row_count = 0 if self.index is None else len(self.index)
        if named is not None or is_frame(rows):
            for name, values in rows.items() if named is None else named:
                if name in self._columns:
                    raise InputError(f"Two columns of the {noun} are named {name!r}.")
                self._columns[name] = values
            # pandas numbers the columns of an array, and polars calls them column_0, column_1 and so on.
            numbered = [at if named is None else f"column_{at}" for at in range(len(self._columns))]
            self.is_bare = list(self._columns) == numbered
        elif isinstance(rows, Mapping):
            if not all(is_list(values) for values in rows.values()):
                raise InputError(f"As a dict, the {noun} need a list of values under the name of each column.")
            self._columns = {name: listed(values, f"the column {name!r}") for name, values in rows.items()}
        else:
            items = [_named_row(row) for row in items_of(rows, f"the {noun}")]
            self._columns, row_count = self._transpose(items), len(items)
        counts = {len(values) for values in self._columns.values()} or {row_count}
        if len(counts) > 1:
            raise InputError(f"The columns of the {noun} differ in length.")
        self.count = counts.pop()
        if self.count == 0:
            raise InputError(f"There are no {noun}.")
        self.names = list(self._columns)

    def _transpose(self, rows: list[Any]) -> dict[Any, Any]:
        if all(isinstance(row, Mapping) for row in rows):
            names = dict.fromkeys(name for row in rows for name in row)
            return {name: [row.get(name) for row in rows] for name in names}
        self.is_bare = True
        rows = [row if type(row) is list else listed(row, "a row") if is_list(row) else [row] for row in rows]
        for at, row in enumerate(rows):
            if len(row) != len(rows[0]):
                raise InputError(f"Row {at} of the {self.noun} has {len(row)} values, and row 0 has {len(rows[0])}.")
        return dict(enumerate(zip(*rows)))

    @property
    def labels(self) -> list[Any] | None:
        """Those of the index, unless it only counts the rows."""
        return None if self.index is None else labels_of(self.index)

    def find(self, *names: str) -> Any:
        """The first column with one of these names, whatever its letter case, spaces and underscores."""
        keys = {str(own).lower().replace("_", "").replace(" ", ""): own for own in reversed(self.names)}
        return next((keys[name] for name in names if name in keys), None)

    def name_of(self, choice: Any) -> Any:
        """The column that a choice names exactly or by its position, or else `None`."""
        if is_list(choice):
            return None
        if choice in self._columns:
            return choice
        return self.names[choice] if type(choice) is int and 0 <= choice < len(self.names) else None

    def is_none(self, choice: Any) -> bool:
        return isinstance(choice, str) and choice == "none" and choice not in self._columns

    def column(self, choice: Column, field: str) -> list[Any]:
        if is_list(choice):
            return self._given(choice, field)
        name = self.name_of(plain(choice))
        if name is not None:
            return listed(self._columns[name])
        hint = suggestion(choice, self.names) or f" They have: {', '.join(map(str, self.names[:20]))}."
        raise InputError(f"The {self.noun} have no column {choice!r} for {field}.{hint}")

    def columns(self) -> dict[Any, list[Any]]:
        return {name: listed(values) for name, values in self._columns.items()}

    def _given(self, values: Any, field: str) -> list[Any]:
        # A Series goes with a DataFrame by its labels, as it does in pandas.
        if is_series(values) and self.index is not None and not values.index.equals(self.index):
            if not values.index.is_unique or not self.index.isin(values.index).all():
                raise InputError(f"The index of {field} does not match that of the {self.noun}.")
            values = values.reindex(self.index)
        column = listed(values, field)
        if len(column) != self.count:
            raise InputError(f"{field} has {len(column)} values, and there are {self.count} {self.noun}.")
        return column
