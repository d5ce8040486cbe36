"""The keyword arguments of a call, and their places in a request."""

from __future__ import annotations

import difflib
import functools
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, Optional, TypedDict, Union

from ._errors import InputError, warn
from ._transport import Json

Id = Union[str, int, float]
#: A column's name or position, or one value for each row.
Column = Union[str, int, Iterable[Any], None]


class _Upload(TypedDict, total=False):
    metric: Optional[Literal["euclidean", "sqeuclidean", "manhattan", "haversine", "cosine"]]
    unit: Optional[Literal["km", "mi"]]
    travel: Optional[Literal["car", "bike", "foot"]]
    site_grid: Optional[float]
    location_key: Union[str, Sequence[str], None]
    cost_point: Optional[str]
    cost_site: Optional[str]
    cost_column: Optional[str]
    cost_rows: Optional[Literal["points", "sites"]]
    cost_values: Optional[Literal["distances", "covers"]]
    skip_incomplete: Optional[bool]
    keep_columns: Optional[bool]
    strict: Optional[bool]


class DataOptions(_Upload, total=False):
    """What goes with the points, and which columns mean what."""

    sites: Any
    costs: Any
    pairs: Any
    roads: Any
    locations: Any
    id: Column
    lat: Column
    lon: Column
    coords: Optional[Sequence[Union[str, int]]]
    demand: Column
    weight: Column
    demands: Union[str, Sequence[Union[str, int]], Mapping[str, Column], None]
    split: Column
    current_site: Column
    fixed_site: Column
    neighbours: Column
    link: Union[str, Mapping[Any, Id], Iterable[tuple[Id, Id]], None]
    site_columns: Optional[Mapping[str, Union[Column, Mapping[Any, Any]]]]
    file_options: Optional[Mapping[str, Union[str, int, bool]]]


class Group(TypedDict, total=False):
    """How many of these sites open."""

    name: str
    sites: Iterable[Id]
    min: Optional[int]
    max: Optional[int]


class _Model(TypedDict, total=False):
    goal: Optional[Literal["cost", "coverage", "centers", "radius"]]
    max_centers: Optional[int]
    min_centers: Optional[int]
    required_sites: Optional[Iterable[int]]
    capacity: Optional[float]
    min_load: Optional[float]
    opening_cost: Optional[float]
    outlier_penalty: Optional[float]
    max_outliers: Optional[int]
    min_coverage: Optional[float]
    max_distance: Optional[float]
    split_demand: Optional[bool]
    capacities: Optional[Mapping[str, Optional[float]]]
    min_loads: Optional[Mapping[str, Optional[float]]]
    groups: Optional[Iterable[Group]]
    excluded_sites: Optional[Iterable[Id]]
    fixed_assignments: Union[Mapping[Any, Optional[Id]], Iterable[tuple[Id, Id]], None]
    budget: Optional[float]
    rate: Optional[float]
    min_charge: Optional[float]
    circuity: Optional[float]
    move_cost: Optional[float]
    volume_scale: Optional[float]
    contiguous: Optional[bool]


class _Solver(TypedDict, total=False):
    method: Optional[Literal["auto", "mip", "branch"]]
    cuts: Optional[Sequence[str]]
    branch_priority: Optional[Sequence[str]]
    time_limit: Optional[float]
    gap: Optional[float]
    node_limit: Optional[int]
    seed: Optional[int]
    warm_start: Union[Iterable[Any], Mapping[str, Sequence[int]], None]
    certificate: Optional[bool]


class _Submit(TypedDict, total=False):
    label: Optional[str]
    priority: Optional[int]
    webhook: Optional[Mapping[str, str]]
    metadata: Optional[Mapping[str, Any]]
    retention_seconds: Optional[float]


class Options(DataOptions, _Model, _Solver, _Submit, total=False):
    """Every field of `model` and `solver` is here in snake case. `None` leaves one out.

    `require`, `excluded_sites`, `groups` and `fixed_assignments` name sites and points by id.
    """

    require: Optional[Iterable[Id]]
    idempotency_key: Optional[str]


#: The keywords that are parameters of an upload as they stand.
UPLOAD_OPTIONS = tuple(_Upload.__annotations__)
SECTIONS = {name: "model" for name in _Model.__annotations__} | {name: "solver" for name in _Solver.__annotations__}
NEED_A_SERVICE = ("priority", "webhook", "retention_seconds", "idempotency_key")
#: The settings that have an amount for each further demand.
BY_DEMAND = ("capacities", "min_loads")
#: Takes a setting's keyword and value, and gives the value that a request has.
Convert = Callable[[str, Any], Any]


@functools.lru_cache(1000)
def camel_case(name: str) -> str:
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), name)


def snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", lambda match: f"_{match[0].lower()}", name)


def suggestion(name: object, known: Iterable[object]) -> str:
    close = difflib.get_close_matches(str(name), [str(other) for other in known], 1)
    return f" Did you mean {close[0]!r}?" if close else ""


def check_names(given: Iterable[str], known: Iterable[str], kind: str) -> None:
    names = list(known)
    for name in given:
        if name not in names:
            raise InputError(f"{name!r} is not {kind}.{suggestion(name, names)}")


def _finite(name: str, value: Any) -> Any:
    if name in BY_DEMAND and hasattr(value, "items"):
        return {own: _finite(f"{name}[{own!r}]", amount) for own, amount in value.items()}
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{name} is {value}, and must be a finite number. None leaves it out.")
    return value


def request_of(options: Mapping[str, Any], defaults: Json, convert: Convert) -> Json:
    """A request without its data. `defaults` are the settings that an uploaded file held."""
    request: Json = {**defaults, "model": dict(defaults.get("model", {})), "solver": dict(defaults.get("solver", {}))}
    for name, value in options.items():
        if name in SECTIONS:
            request[SECTIONS[name]][camel_case(name)] = convert(name, _finite(name, value))
        elif name in _Submit.__annotations__ and value is not None:
            request[camel_case(name)] = value
    return request


def sweep_of(grid: Mapping[str, Iterable[Any]], options: Mapping[str, Any], convert: Convert) -> Json:
    check_names(grid, SECTIONS, "a setting that can be swept")
    warn(f"{name}= has no effect, as the grid sweeps it. Leave it out." for name in grid if options.get(name) is not None)
    for name, values in grid.items():
        if isinstance(values, (str, Mapping)) or not isinstance(values, Iterable):
            raise InputError(f"The grid needs a list or a range of values for {name}.")
    return {f"{SECTIONS[name]}.{camel_case(name)}": [convert(name, _finite(name, one)) for one in grid[name]] for name in grid}
