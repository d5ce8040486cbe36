"""Points or sites in memory, as the service takes them. Named columns go to its reader of files, which chooses among them."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ._errors import InputError
from ._lists import LIST_FIELDS, Item, items_in, list_text
from ._options import Id, camel_case
from ._table import Table
from ._transport import Json
from ._values import as_cell, as_id, id_text, is_list, is_number, library_of, listed, plain

# The fields of network design. They always go to the reader, which finds the sites and demands that they name.
POINT_RULES = ("demands", "split", "current_site", "fixed_site", "neighbours")
SITE_RULES = ("capacities", "min_loads", "unit_cost", "closing_cost", "excluded", "groups")
POINT_FIELDS = ("id", "lat", "lon", "coords", "demand", "weight", *POINT_RULES)
SITE_FIELDS = ("id", "lat", "lon", "coords", "capacity", "min_load", "opening_cost", "required", *SITE_RULES)
COLUMN_NAMES = {"lat": ("lat", "latitude"), "lon": ("lon", "lng", "long", "longitude")}
# Where a site has none of its own, the model's setting holds.
MAY_BE_MISSING = ("capacity", "min_load", "opening_cost", "required")
# A URL has room for a list of columns that is this long.
LONGEST_CHOICE = 2000


@dataclass
class Places:
    #: Records, GeoJSON, or with `is_final` the places of a request.
    content: Any
    #: The parameters of the upload that choose its columns.
    choices: dict[str, str] = field(default_factory=dict)
    is_final: bool = False
    #: What the caller calls each row. `None` leaves that to the reader.
    ids: list[Id] | None = None


def places_of(table: Table, fields: tuple[str, ...], options: Mapping[str, Any], has_distances: bool) -> Places:
    choices = {name: options[name] for name in fields if options.get(name) is not None}
    if "coords" in choices:
        choices["coords"] = listed(choices["coords"]) if is_list(choices["coords"]) else [choices["coords"]]
    axes = choices.get("coords", [])
    # The reader takes a list of names with commas between them.
    fits_a_list = not any(is_list(axis) or "," in str(axis) for axis in axes) and len(str(axes)) < LONGEST_CHOICE
    if not table.is_bare and "coords" not in table.names and fits_a_list:
        return _for_reader(table, fields, choices)
    rules = [name for name in fields if name in POINT_RULES + SITE_RULES]
    taken = [item.column for name in rules if name in choices for item in items_in(name, choices[name])]
    plain_fields = tuple(name for name in fields if name not in rules)
    plain_choices = {name: choice for name, choice in choices.items() if name not in rules}
    places = _final_places(table, plain_fields, plain_choices, has_distances, taken)
    ids = [place.get("id", at) for at, place in enumerate(places)]
    if not taken and not any(_has_column_for(table, name) for name in rules):
        return Places(places, is_final=True, ids=ids)
    choices.pop("coords", None)
    if table.is_bare and not any("id" in place for place in places):
        choices["id"] = "none"
    return replace(_for_reader(table, fields, choices, [place.get("coords", ()) for place in places]), ids=ids)


def _has_column_for(table: Table, field: str) -> bool:
    """Tables of measurements have a column "split" that says train or test."""
    name = None if field == "neighbours" else table.find(field.replace("_", ""))
    return name is not None and (field != "split" or bool({True, False, "yes", "no"} & set(table.column(name, field))))


def _for_reader(table: Table, fields: tuple[str, ...], choices: dict[str, Any], coords: list[Any] | None = None) -> Places:
    """`coords` has each row's coordinates, if no list of the table's columns gives them."""
    columns = {str(name): values for name, values in table.columns().items()}
    if len(columns) < len(table.names):
        raise InputError(f"Two columns of the {table.noun} have names that are written alike.")
    names: dict[str, str] = {}

    def add(name: str, values: list[Any]) -> str:
        while name in columns:
            name = f"given {name}"
        columns[name] = values
        return name

    def name_of(choice: Any, field: str) -> str:
        if is_list(choice):
            return add(field, table.column(choice, field))
        own = table.name_of(plain(choice))
        if own is None and table.index is not None and choice in table.index.names:
            return add(str(choice), listed(table.index.get_level_values(choice)))
        if own is None and not isinstance(choice, str):
            table.column(choice, field)
        return str(choice if own is None else own)

    def item_name(item: Item, field: str) -> str:
        if field == "demands" and item.demand is not None:
            columns[f"demands.{item.demand}"] = table.column(item.column, field)
            return f"demands.{item.demand}"
        return name_of(item.column, field)

    if coords is not None:
        columns.pop("coords", None)
    if coords and coords[0]:
        if len({len(row or ()) for row in coords}) > 1:
            raise InputError(f"The {table.noun} differ in their number of coordinates.")
        names["coords"] = ",".join(add(f"x{axis + 1}", list(values)) for axis, values in enumerate(zip(*coords)))
        if len(names["coords"]) > LONGEST_CHOICE:
            raise InputError(f"The {table.noun} have too many coordinates to go with the columns of network design.")
    is_chosen = any(name in choices or name in names for name in ("coords", "lat", "lon"))
    has_position = is_chosen or table.find(*COLUMN_NAMES["lat"]) is not None
    if not has_position and table.find("x") is not None and table.find("y") is None:
        choices["coords"] = [name for name in map(table.find, "xz") if name is not None]
    if "id" not in choices and table.find("id") is not None:
        choices["id"] = table.find("id")
    if "id" not in choices and table.labels is not None:
        names["id"] = add("id", [as_id(label) for label in table.labels])
    for name, choice in choices.items():
        if name in LIST_FIELDS:
            names[name] = list_text(name, choice, lambda item: item_name(item, name))
        else:
            names[name] = ",".join(name_of(axis, name) for axis in choice) if name == "coords" else name_of(choice, name)
    # Under a request's own name for it, the reader may take a number as a position.
    if "currentSite" in columns:
        columns["currentSite"] = [id if id is None else id_text(id) for id in columns["currentSite"]]
    if names.get("neighbours") in columns:
        columns[names["neighbours"]] = [_ids_cell(cell) for cell in columns[names["neighbours"]]]
    for name in ("demand", "weight"):
        own = names.get(name, str(table.find(name)))
        if name in fields and own in columns:
            columns[own] = [int(value) if isinstance(value, bool) else value for value in columns[own]]

    ids: list[Any] | None = None
    if names.get("id") in columns:
        ids = [at if id is None else as_id(id) for at, id in enumerate(columns[names["id"]])]
    elif "id" not in names and table.counts_rows:
        ids = list(range(table.count))
    has_position = has_position or table.find("x") is not None
    return Places(_records(_with_wkt(table, columns)) if has_position else _located(table, columns), names, ids=ids)


def _ids_cell(cell: Any) -> Any:
    if not is_list(cell) and not isinstance(cell, (set, frozenset)):
        return cell
    return json.dumps([id_text(id) for id in cell], ensure_ascii=False)


def _with_wkt(table: Table, columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Where columns give the position, a GeoDataFrame's polygons still give the neighbours."""
    shapes = getattr(table.source, "geometry", None) if library_of(table.source) == "geopandas" else None
    if shapes is None:
        return columns
    return {**columns, str(shapes.name): [None if shape is None else shape.wkt for shape in shapes]}


def _records(columns: Mapping[str, list[Any]]) -> list[Json]:
    return [dict(zip(columns, map(as_cell, row))) for row in zip(*columns.values())]


def _located(table: Table, columns: dict[str, list[Any]]) -> Any:
    """A GeoDataFrame as GeoJSON, and any other table as records."""
    shapes = getattr(table.source, "geometry", None) if library_of(table.source) == "geopandas" else None
    if shapes is None:
        return _records(columns)
    columns.pop(str(shapes.name))
    crs = shapes.crs
    if crs is not None and crs.is_geographic:
        shapes, crs = shapes.to_crs(4326), None
    geometries = [None if shape is None or shape.is_empty else shape.__geo_interface__ for shape in shapes]
    records = _records(columns) or [{}] * table.count
    features = [{"type": "Feature", "geometry": shape, "properties": own} for shape, own in zip(geometries, records)]
    if crs is None:
        return {"type": "FeatureCollection", "features": features}
    system = ":".join(crs.to_authority() or ()) or crs.name
    return {"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": system}}, "features": features}


def records_of(table: Table) -> Any:
    """A table that is neither points nor sites, as it stands. An index that has a name is a column."""
    if table.is_bare:
        raise InputError(f"The {table.noun} need a file, or a table with named columns.")
    levels = [] if table.index is None else [name for name in table.index.names if name not in (None, *table.names)]
    columns = {name: listed(table.index.get_level_values(name)) for name in levels} | table.columns()
    return _located(table, {str(name): values for name, values in columns.items()})


def in_system_of(points: Any, sites: Any) -> Any:
    """Distances between two GeoDataFrames mean nothing unless they have one coordinate system."""
    if any(library_of(places) != "geopandas" or getattr(places, "crs", None) is None for places in (points, sites)):
        return sites
    return sites if sites.crs == points.crs else sites.to_crs(points.crs)


def _final_places(
    table: Table, fields: tuple[str, ...], choices: Mapping[str, Any], has_distances: bool, taken: list[Any]
) -> list[Json]:
    """For columns that have no names, and for coordinates that no parameter can list. `taken` columns are no axes."""
    chosen = dict(choices)
    for name in fields:
        found = table.find(*COLUMN_NAMES.get(name, (name.replace("_", ""),)))
        overruled = name == "coords" or (name in COLUMN_NAMES and "coords" in chosen)
        if found is not None and not overruled:
            chosen.setdefault(name, found)
    chosen = {name: choice for name, choice in chosen.items() if not table.is_none(choice)}
    axes = chosen.pop("coords", None)
    columns = {name: _checked(table, name, choice) for name, choice in chosen.items()}
    if "id" not in columns and "id" not in choices and table.index is not None:
        columns["id"] = [as_id(label) for label in table.labels or [None] * table.count]

    if "lat" in columns or "lon" in columns:
        if axes is not None:
            raise InputError(f"The {table.noun} take coords, or lat and lon, but not both.")
        if not ("lat" in columns and "lon" in columns):
            raise InputError(f"The {table.noun} need both lat and lon, and have only one.")
    else:
        columns["coords"] = _coordinates(table, axes, [*chosen.values(), *taken])
        if not columns["coords"][0] and not has_distances:
            raise InputError(f"The {table.noun} have no column left for their coordinates.")
    keys = [camel_case(name) for name in columns]
    return [{key: value for key, value in zip(keys, row) if value is not None} for row in zip(*columns.values())]


def _coordinates(table: Table, axes: list[Any] | None, chosen: list[Any]) -> list[Any]:
    if axes is None and "coords" in table.names:
        return table.column("coords", "coords")
    if axes is None:
        taken = [table.name_of(plain(choice)) for choice in chosen if not is_list(choice)]
        axes = [name for name in table.names if name not in taken]
    return [list(row) for row in zip(*(_checked(table, "coords", axis) for axis in axes))] or [None] * table.count


def _checked(table: Table, field: str, choice: Any) -> list[Any]:
    values = table.column(choice, field)
    for at, value in enumerate(values):
        if value is None and field in MAY_BE_MISSING:
            continue
        if value is not None and field == "id":
            values[at] = as_id(value)
        elif field == "required" and value in (0, 1):
            values[at] = bool(value)
        elif field != "required" and is_number(value) and math.isfinite(value):
            values[at] = value if type(value) is int else float(value)
        else:
            row = at if table.index is None else listed(table.index)[at]
            name = field if is_list(choice) else f"The column {choice!r}"
            needed = {"id": "an id", "required": "True or False"}.get(field, "a finite number")
            found = "nothing" if value is None else repr(value)
            raise InputError(f"{name} has {found} in row {row!r} of the {table.noun}, and needs {needed}.")
    return values
