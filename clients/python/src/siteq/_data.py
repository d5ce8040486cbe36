"""From points, sites and costs in memory to a request's `data`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from ._errors import InputError
from ._options import Id, camel_case, check_names
from ._table import Table, is_frame, is_list, labels_of, listed
from ._transport import Json

POINT_FIELDS = ("id", "lat", "lon", "coords", "demand", "weight")
SITE_FIELDS = ("id", "lat", "lon", "coords", "capacity", "min_load", "opening_cost", "required")
COLUMN_NAMES = {"lat": ("lat", "latitude"), "lon": ("lon", "lng", "long", "longitude")}
# Where a site has none of its own, the model's setting holds.
MAY_BE_MISSING = ("capacity", "min_load", "opening_cost", "required")


def data_of(points: Any, options: Mapping[str, Any]) -> Json:
    sites, costs, pairs = (options.get(name) for name in ("sites", "costs", "pairs"))
    site_columns = options.get("site_columns") or {}
    if points is None and costs is None:
        raise InputError("Give points, or costs.")
    if sites is None and site_columns:
        raise InputError("site_columns chooses columns of the sites, and there are none.")
    if options.get("file_options"):
        raise InputError("file_options is for files, and this data is in memory.")
    check_names(site_columns, SITE_FIELDS, "a field of a site")

    data: Json = {name: options[name] for name in ("metric", "unit") if options.get(name) is not None}
    has_distances = costs is not None or pairs is not None
    if points is None:
        points = _rows_of(costs)
    data["points"] = _places(Table(points, "points"), POINT_FIELDS, options, has_distances)
    if sites is not None:
        data["sites"] = _places(Table(sites, "sites"), SITE_FIELDS, site_columns, has_distances)
    if costs is not None:
        data["costs"] = _matrix(_aligned(costs, data) if is_frame(costs) else costs)
    if pairs is not None:
        data["pairs"] = [list(pair) for pair in listed(pairs.to_numpy() if is_frame(pairs) else pairs)]
    return data


def _rows_of(costs: Any) -> Any:
    return costs.iloc[:, :0] if is_frame(costs) else {"id": range(len(costs))}


def _places(table: Table, fields: tuple[str, ...], choices: Mapping[str, Any], has_distances: bool) -> list[Json]:
    chosen = {field: choices[field] for field in fields if choices.get(field) is not None}
    for field in fields:
        found = table.find(*COLUMN_NAMES.get(field, (field.replace("_", ""),)))
        overruled = field == "coords" or (field in COLUMN_NAMES and "coords" in chosen)
        if found is not None and not overruled:
            chosen.setdefault(field, found)
    chosen = {field: choice for field, choice in chosen.items() if not _is_none(choice, table)}
    axes = chosen.pop("coords", None)
    columns = {field: _checked(table, field, choice) for field, choice in chosen.items()}
    if "id" not in columns and choices.get("id") is None and table.index is not None:
        columns["id"] = [_as_id(label) for label in labels_of(table.index) or [None] * table.count]

    if axes is None and ("lat" in columns or "lon" in columns):
        if not ("lat" in columns and "lon" in columns):
            raise InputError(f"The {table.noun} need both lat and lon, and have only one.")
    else:
        columns["coords"] = _coordinates(table, axes, chosen)
        if not columns["coords"][0] and not has_distances:
            names = ", ".join(map(str, table.names[:20]))
            raise InputError(f"The {table.noun} have no lat and lon, nor x and y. Name coords= from these: {names}.")
    keys = [camel_case(field) for field in columns]
    return [{key: value for key, value in zip(keys, row) if value is not None} for row in zip(*columns.values())]


def _is_none(choice: Any, table: Table) -> bool:
    return isinstance(choice, str) and choice == "none" and choice not in table.names


def _coordinates(table: Table, axes: Any, chosen: Mapping[str, Any]) -> list[Any]:
    if axes is None and "coords" in table.names:
        return table.column("coords", "coords")
    if axes is None and table.is_bare:
        axes = [name for name in table.names if name not in [one for one in chosen.values() if not is_list(one)]]
    elif axes is None:
        named = [name for name in map(table.find, "xyz") if name is not None]
        axes = named if table.find("x") is not None else []
    columns = [_checked(table, "coords", axis) for axis in (axes if is_list(axes) else [axes])]
    return [list(row) for row in zip(*columns)] or [None] * table.count


def _checked(table: Table, field: str, choice: Any) -> list[Any]:
    values = table.column(choice, field)
    for at, value in enumerate(values):
        if value is None and field in MAY_BE_MISSING:
            continue
        if value is not None and field == "id":
            values[at] = _as_id(value)
        elif field == "required" and value in (0, 1):
            values[at] = bool(value)
        elif field != "required" and isinstance(value, (Real, Decimal)) and math.isfinite(value):
            values[at] = value if isinstance(value, int) and not isinstance(value, bool) else float(value)
        else:
            row = at if table.index is None else listed(table.index)[at]
            name = field if is_list(choice) else f"The column {choice!r}"
            needed = {"id": "an id", "required": "True or False"}.get(field, "a finite number")
            found = "nothing" if value is None else repr(value)
            raise InputError(f"{name} has {found} in row {row!r} of the {table.noun}, and needs {needed}.")
    return values


def _as_id(value: Any) -> Id | None:
    """The service holds numbers as doubles, so a longer one goes as text and keeps its digits."""
    is_exact = isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < 2**53
    return value if value is None or is_exact else str(value)


def _aligned(costs: Any, data: Json) -> Any:
    """Puts a DataFrame's rows and columns in the order of the places that they name. Unnamed ones keep their order."""
    row_labels, column_labels = labels_of(costs.index), labels_of(costs.columns)
    point_ids = ids_of(data["points"])
    if column_labels and "sites" not in data and set(map(str, column_labels)) != set(map(str, point_ids)):
        data["sites"] = [{"id": _as_id(label)} for label in column_labels]
    rows = _order(row_labels, data["points"], "row", "point")
    return costs.iloc[rows, _order(column_labels, data.get("sites", data["points"]), "column", "site")]


def _order(labels: list[Any] | None, places: list[Json], line: str, noun: str) -> list[int] | slice:
    ids = [str(id) for id in ids_of(places)]
    if labels is None or ids == [str(label) for label in labels]:
        return slice(None)
    positions = {str(label): at for at, label in enumerate(labels)}
    if len(positions) < len(labels):
        raise InputError(f"Two {line}s of the costs have the same label.")
    for id in ids:
        if id not in positions:
            raise InputError(f"The costs have no {line} for the {noun} {id!r}. To go by order, pass costs.to_numpy().")
    return [positions[id] for id in ids]


def _matrix(costs: Any) -> list[list[Any]]:
    """A missing or infinite cost forbids its pair."""
    rows = listed(costs.astype(object).where(costs.notna(), None).to_numpy() if is_frame(costs) else costs)
    if not all(is_list(row) for row in rows):
        raise InputError("The costs need a row for each point, and a column for each site.")
    return [[None if cost == math.inf else cost for cost in listed(row)] for row in rows]


def ids_of(places: list[Any]) -> list[Id]:
    """A place with no id goes by its position."""
    return [place.get("id", at) if isinstance(place, dict) else at for at, place in enumerate(places)]
