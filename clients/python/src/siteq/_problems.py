"""The problems of a batch: a list or a dict of them, or the groups of one table."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, cast

from ._data import Input, RowNames, input_of, is_path
from ._dataset import upload
from ._errors import InputError, warn
from ._ids import Directory
from ._options import Options, check_names
from ._request import Problem, problem_of
from ._rules import for_groups
from ._table import Table
from ._terms import in_keywords, with_row_label
from ._transport import Json, Transport
from ._values import is_frame, is_list, library_of, listed

OF_A_BATCH = ("retention_seconds", "idempotency_key")
LONGEST_LABEL = 500
LONGEST_REFUSAL = 10_000
MOST_NAMED = 10


@dataclass
class Member:
    #: What the caller calls it: a dict's key, a group's value, a label, a path or a position.
    key: Any
    label: str
    #: Absent if it could not be read.
    problem: Problem | None = None
    #: The caller's DataFrame, if it has one of its own.
    frame: Any = None
    #: For a group, the positions of its rows in the whole table.
    rows: list[int] = field(default_factory=list)
    job: Json = field(default_factory=dict)
    error: str | None = None

    def refuse(self, error: str, options: Mapping[str, Any]) -> None:
        """The service stores its job as failed, with this error."""
        self.error = error
        data = {"source": {"reading": {"refusal": error[:LONGEST_REFUSAL]}}}
        self.job = {"label": self.label, "data": data, **{name: options[name] for name in ("metadata", "webhook") if name in options}}


@dataclass
class Problems:
    members: list[Member]
    #: For groups, the whole table, as a DataFrame or as columns.
    table: Any = None


def _label(key: Any) -> str:
    text = ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
    return text[:LONGEST_LABEL].encode(errors="replace").decode()


def named(remarks: Iterable[tuple[Any, str]], kind: Callable[[str], Any] = str) -> list[str]:
    """A line for each kind of remark, which starts with the first problem that has it."""
    kinds: dict[Any, list[tuple[Any, str]]] = {}
    for key, remark in remarks:
        kinds.setdefault(kind(remark), []).append((key, remark))
    lines = [f"{key!r}{f' and {len(rest):,} more' if rest else ''}: {remark}" for (key, remark), *rest in kinds.values()]
    return lines[:MOST_NAMED] + ([f"There are {len(lines) - MOST_NAMED:,} more."] if lines[MOST_NAMED:] else [])


def _is_spelled_out(problem: Any) -> bool:
    """Any other dict holds the columns of points."""
    return isinstance(problem, Mapping) and ("points" in problem or "costs" in problem)


def _keyed(problems: Any) -> list[tuple[Any, Any]]:
    if isinstance(problems, Mapping) and not _is_spelled_out(problems):
        return list(problems.items())
    if hasattr(problems, "ngroups"):
        raise InputError("Give the DataFrame itself, and name the columns with group_by.")
    if not is_list(problems) or (library_of(problems) != "numpy" and hasattr(problems, "columns")):
        raise InputError("Give a list or a dict of problems, or one table and group_by.")

    def key_of(at: int, problem: Any) -> Any:
        label = problem.get("label") if _is_spelled_out(problem) else os.fspath(problem) if is_path(problem) else None
        return at if label is None else label

    return [(key_of(at, problem), problem) for at, problem in enumerate(problems)]


def listed_problems(transport: Transport, problems: Any, shared: Mapping[str, Any]) -> Problems:
    members: dict[Any, Member] = {}
    guesses: list[tuple[Any, str]] = []
    for key, given in _keyed(problems):
        if key in members:
            raise InputError(f"Two problems are called {key!r}. Give each a label of its own.")
        own = dict(given) if _is_spelled_out(given) else {"points": given}
        points = own.pop("points", None)
        member = members[key] = Member(key, _label(key if own.get("label") is None else own["label"]))
        options = {**shared, **own, "label": member.label}
        try:
            check_names(own, [name for name in Options.__annotations__ if name not in OF_A_BATCH], "an option of one problem")
            member.problem = problem_of(transport, points, options, lambda told: guesses.extend((key, one) for one in told))
            member.frame, member.job = member.problem.frame, member.problem.request(options)
        except (InputError, OSError) as error:
            member.frame = points.copy() if is_frame(points) else None
            member.refuse(str(error), options)
    if not members:
        raise InputError("There are no problems.")
    warn(named(guesses))
    return Problems(list(members.values()))


def _with_columns(table: Any, names: list[str]) -> Any:
    """A level of a pandas index may divide a table too. An index that has no other level does not name the rows."""
    levels = [name for name in names if name in table.index.names and name not in table.columns] if is_frame(table) else []
    return table.reset_index(levels) if levels else table


def grouped_problems(transport: Transport, table: Any, group_by: Any, shared: Mapping[str, Any]) -> Problems:
    """The service's reader divides the table, as it does for the command."""
    names = listed(group_by if is_list(group_by) else [group_by], "group_by")
    if not names or not all(isinstance(name, str) and "," not in name for name in names):
        raise InputError("group_by is the name of a column, or a list of such names. They cannot hold a comma.")
    points = _with_columns(table, names)
    given = input_of(points, {**shared, "sites": _with_columns(shared.get("sites"), names)}, ",".join(names))
    read = upload(transport, "/v1/batch-requests", given)
    warn(map(in_keywords, read["file"]["warnings"]))
    source = None if is_path(table) else Table(points, "points")
    columns = [name for name, _ in read["origins"][0]["key"]]
    values = source and [source.column(name, "group_by") for name in columns]
    members = [_group(job, origin, given, values) for job, origin in zip(read["request"]["jobs"], read["origins"])]
    options_for = for_groups(shared, [member.problem.directory for member in members if member.problem])
    guesses = []
    for member in members:
        if member.problem:
            member.job = member.problem.request({**options_for(member.problem.directory), "label": member.label})
            told = cast(Json, member.problem.data).get("source", {}).get("reading", {}).get("warnings", [])
            guesses += [(member.key, in_keywords(guess)) for guess in told if guess not in read["file"]["warnings"]]
    warn(named(guesses))
    if source is None:
        return Problems(members, _file_table(members, read["origins"]))
    return Problems(members, table.copy() if is_frame(table) else source.columns())


def _group(job: Json, origin: Json, given: Input, values: list[list[Any]] | None) -> Member:
    """`values` are the dividing columns of a table in memory."""
    rows = [number - 1 for number in origin["rows"]]
    key = tuple(column[rows[0]] for column in values) if values else tuple(value for _, value in origin["key"])
    member = Member(key if key[1:] else key[0], job.pop("label"), rows=rows)
    data = job.pop("data")
    refusal = data.get("source", {}).get("reading", {}).get("refusal")
    if refusal is not None:
        member.refuse(with_row_label(in_keywords(refusal), given.labels), {})
        return member
    own = given.names.points and [given.names.points[row] for row in rows]
    names = RowNames(own, None if "sites" in data or "costs" in data else own, len(rows))
    member.problem = Problem(data, job, names, Directory(lambda: data, names))
    return member


def _file_table(members: list[Member], origins: list[Json]) -> dict[str, list[Any]]:
    """Each row's group, number and id, in the file's order. The members' `rows` become positions in this table."""
    rows = {
        number: [*(value for _, value in origin["key"]), number, id]
        for member, origin in zip(members, origins)
        for number, id in zip(origin["rows"], member.problem.directory.point_names() if member.problem else origin["ids"])
    }
    positions = {number: at for at, number in enumerate(sorted(rows))}
    for member, origin in zip(members, origins):
        member.rows = [positions[number] for number in origin["rows"]]
    names = [f"input_{name}" if name in ("row", "id") else name for name, _ in origins[0]["key"]]
    return {name: list(column) for name, column in zip([*names, "row", "id"], zip(*(rows[number] for number in positions)))}
