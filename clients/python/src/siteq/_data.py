"""From points, sites and costs, each a file or in memory, to an upload or a request's `data`."""

from __future__ import annotations

import io
import os
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._costs import cost_table, is_bare_matrix, pairs_of
from ._errors import InputError
from ._lists import LIST_FIELDS, Item, items_in, list_text
from ._options import UPLOAD_OPTIONS, Id, camel_case, check_names
from ._places import POINT_FIELDS, SITE_FIELDS, Places, in_system_of, places_of, records_of
from ._reach import reach_of
from ._table import Table
from ._transport import Json, encode
from ._values import id_text, is_frame, is_list

#: A file's name and content.
Part = tuple[str, bytes]
#: The parameters that mean nothing for a table in memory.
OF_FILES = ("name", "sheet", "encoding", "header")


@dataclass(frozen=True)
class RowNames:
    """What the caller calls each point and site, where a table in memory says so: by an id, an index or a position."""

    points: list[Id] | None = None
    sites: list[Id] | None = None
    point_count: int = 0

    def fitting(self, point_count: int, site_count: int) -> RowNames:
        """Rows that the reader left out shift the others, and the names are then of no use."""
        both = ((self.points, point_count), (self.sites, site_count))
        points, sites = (names if names and len(names) == count else None for names, count in both)
        return RowNames(points, sites, point_count)


@dataclass
class Input:
    #: Set if there is nothing for the service's reader to do.
    data: Json | None = None
    parts: dict[str, Part] = field(default_factory=dict)
    query: dict[str, str] = field(default_factory=dict)
    names: RowNames = RowNames()
    #: The index of each part that has one.
    labels: dict[str, list[Any] | None] = field(default_factory=dict)


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def input_of(
    points: Any, options: Mapping[str, Any], group_by: str | None = None, grid: Mapping[str, Any] | None = None
) -> Input:
    """`grid` is that of a sweep."""
    sites, costs, pairs = (options.get(name) for name in ("sites", "costs", "pairs"))
    if points is None and costs is None:
        raise InputError("Give points, or costs.")
    if costs is not None and pairs is not None:
        raise InputError("Give costs or pairs, but not both.")
    given = {"file": points, "sites": in_system_of(points, sites), "costs": costs}
    paths = {part: Path(value).expanduser() for part, value in given.items() if is_path(value)}
    tables = {
        part: Table(value, "points" if part == "file" else part)
        for part, value in given.items()
        if value is not None and part not in paths
    }
    others = {part: _other_part(part, points, options) for part in ("roads", "locations") if options.get(part) is not None}
    choices = {
        "file": {name: options[name] for name in POINT_FIELDS if options.get(name) is not None},
        "sites": dict(options.get("site_columns") or {}),
    }
    if "sites" in tables:
        check_names(choices["sites"], SITE_FIELDS, "a field of a site")
    matrix = cost_table(tables["costs"]) if "costs" in tables else None
    if matrix is not None and points is None:
        has_labels = list(matrix) != ["values"]
        columns = [item.column for name, choice in choices["file"].items() for item in items_in(name, choice)]
        if not has_labels or any(map(is_list, columns)):
            tables["file"] = _points_of(tables["costs"], options.get("cost_rows") == "sites")
        if not has_labels:
            choices["file"].setdefault("id", range(tables["file"].count))
    if matrix is not None:
        _name_by_position(tables, choices, matrix)

    places = {
        part: places_of(tables[part], fields, choices[part], costs is not None or pairs is not None)
        for part, fields in (("file", POINT_FIELDS), ("sites", SITE_FIELDS))
        if part in tables
    }
    query = _query(options, {part: places[part].choices if part in places else choices[part] for part in choices})
    _refuse_file_options(options, tables)
    reach = reach_of(options, grid or {}) if "roads" in others else None
    if reach is not None:
        query.setdefault("maxDistance", repr(reach))
    if group_by is not None:
        if "file" in places and places["file"].is_final:
            raise InputError("group_by needs a file, or a table with a named column for each coordinate.")
        query["groupBy"] = group_by
    point_ids, site_ids = (places[part].ids if part in places else None for part in ("file", "sites"))
    has_sites = sites is not None or "siteGrid" in query
    sites_are_points = not has_sites and (costs is None or (matrix is not None and "columns" not in matrix))
    is_same_order = not options.get("cost_rows") and not query.get("sites.sheet")
    names = RowNames(point_ids, point_ids if sites_are_points and is_same_order else site_ids)

    distances: Json = {"costTable": matrix} if matrix is not None else {} if pairs is None else {"pairs": pairs_of(pairs)}
    is_final = all(own.is_final for own in places.values()) and (matrix is None or is_bare_matrix(matrix))
    if is_final and not paths and not others and set(query) <= {"metric", "unit"}:
        lists = {"points" if part == "file" else part: own.content for part, own in places.items()}
        return Input({**lists, **(distances if matrix is None else {"costs": matrix["values"]}), **query}, names=names)
    parts = {part: (path.name, _read(path)) for part, path in paths.items()}
    parts |= {part: (f"{part}.json", encode(_content(own, part))) for part, own in places.items()}
    parts |= others
    if distances:
        parts["costs"] = ("costs.json", encode(distances))
    return Input(None, parts, query, names, {part: table.labels for part, table in tables.items()})


def _other_part(part: str, points: Any, options: Mapping[str, Any]) -> Part:
    given = options[part]
    if is_path(given):
        return Path(given).name, _read(Path(given).expanduser())
    table = Table(in_system_of(points, given), part)
    _refuse_file_options(options, {part: table})
    return f"{part}.json", encode(records_of(table))


def _read(path: Path) -> bytes:
    """A .shp is zipped with the parts that lie beside it."""
    content = path.read_bytes()
    if path.suffix.lower() != ".shp" or not content.startswith(b"\0\0\x27\x0a"):
        return content
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part in sorted(path.parent.iterdir()):
            if part.name == path.name or (part.stem == path.stem and part.suffix.lower() in (".dbf", ".prj", ".cpg")):
                archive.writestr(zipfile.ZipInfo(part.name), part.read_bytes())
    return packed.getvalue()


def _links(given: Any) -> str | None:
    if given is None or isinstance(given, str):
        return given
    pairs = list(given.items() if isinstance(given, Mapping) else given)
    if not all(is_list(pair) and len(pair) == 2 for pair in pairs):
        raise InputError('link takes pairs of ids, such as [("Skye", "Lochalsh")].')
    return ",".join(f"{id_text(own)}={id_text(other)}" for own, other in pairs) or None


def _content(places: Places, part: str) -> Any:
    # In a plain list, records that have a `type` may pass for GeoJSON.
    is_named = places.is_final or (isinstance(places.content, list) and "type" in places.content[0])
    return {"points" if part == "file" else part: places.content} if is_named else places.content


def _points_of(costs: Table, is_turned: bool) -> Table:
    """The points of a matrix, as a table with no columns."""
    if is_frame(costs.source):
        return Table((costs.source.T if is_turned else costs.source).iloc[:, :0], "points")
    return Table([[]] * (len(costs.names) if is_turned else costs.count), "points")


def _name_by_position(tables: Mapping[str, Table], choices: dict[str, Json], matrix: Json) -> None:
    """Labels that are the positions of a table's rows mean those rows, as in a matrix that pandas has sorted."""
    for part, labels in (("file", matrix.get("rows")), ("sites" if "sites" in tables else "file", matrix.get("columns"))):
        table = tables.get(part)
        if table is None or not labels or not table.counts_rows or table.labels or table.find("id") is not None:
            continue
        if all(type(label) is int for label in labels) and set(labels) >= set(range(table.count)):
            choices[part].setdefault("id", range(table.count))


def _query(options: Mapping[str, Any], choices: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    columns = {**choices["file"], **{f"sites.{name}": choice for name, choice in choices["sites"].items()}}
    named = {name: _by_name(name, choice) for name, choice in columns.items() if choice is not None}
    own: Json = {**named, **{name: options.get(name) for name in UPLOAD_OPTIONS}, "link": _links(options.get("link"))}
    query = {camel_case(name): _text(choice) for name, choice in own.items() if choice is not None}
    for name, choice in (options.get("file_options") or {}).items():
        if choice is not None and query.setdefault(camel_case(name), _text(choice)) != _text(choice):
            raise InputError(f"{name} is given twice: as {query[camel_case(name)]!r}, and in file_options as {choice!r}.")
    return query


def _by_name(keyword: str, choice: Any) -> str:
    field = keyword.removeprefix("sites.")

    def name_of(item: Item) -> str:
        if not isinstance(item.column, str) or (field == "demands" and item.demand is not None):
            what = "lists the names of columns" if field in LIST_FIELDS else "is the name of a column"
            raise InputError(f"With a file, or with no table of its own, {keyword} {what}.")
        return item.column

    if field in LIST_FIELDS:
        return list_text(field, choice, name_of)
    return ",".join(name_of(Item(one)) for one in (choice if is_list(choice) else [choice]))


def _refuse_file_options(options: Mapping[str, Any], tables: Mapping[str, Table]) -> None:
    for key in options.get("file_options") or {}:
        part, _, name = key.rpartition(".")
        table = tables.get(part or "file")
        if table is not None and name in OF_FILES:
            raise InputError(f"{key} in file_options is for a file, and the {table.noun} are in memory.")


def _text(choice: Any) -> str:
    if isinstance(choice, bool):
        return str(choice).lower()
    return ",".join(choice) if is_list(choice) else str(choice)
