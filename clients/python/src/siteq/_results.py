"""What a job or a batch gives back."""

from __future__ import annotations

import base64
import html
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Optional, Protocol, TypeVar, Union

from ._errors import SiteqError
from ._options import SECTIONS, Id, camel_case, snake_case
from ._terms import in_keywords
from ._transport import Json

if TYPE_CHECKING:
    from pandas import DataFrame

FilePath = Union[str, "os.PathLike[str]"]
Shape = TypeVar("Shape")


def from_json(shape: type[Shape], given: Json, **more: Any) -> Shape:
    """Fills a dataclass. A field that an older service lacks is `None`."""
    return shape(**{own.name: given.get(camel_case(own.name)) for own in fields(shape)} | more)


def frame_of(columns: Any) -> DataFrame:
    try:
        import pandas
    except ImportError:
        raise ImportError("A DataFrame needs pandas. The other attributes and methods work without it.") from None
    return pandas.DataFrame(columns)


def with_answers(frame: DataFrame, columns: dict[str, Sequence[Any]]) -> DataFrame:
    """A column of the input that has the name of one of these gets `input_` before it."""
    renamed = {name: f"input_{name}" for name in columns}
    for name in renamed:
        while renamed[name] in frame.columns:
            renamed[name] = f"input_{renamed[name]}"
    are_whole = all(isinstance(name, int) for name in columns["center"] if name is not None)
    kinds = {"center": "Int64" if are_whole else object, "distance": float, "site": "Int64"}
    return frame.rename(columns=renamed).assign(**columns).astype(kinds)


@dataclass(frozen=True)
class Progress:
    seconds: float
    objective: float | None
    bound: float | None
    gap: float | None
    nodes: int


@dataclass(frozen=True)
class BatchProgress:
    total: int
    queued: int
    running: int
    completed: int
    failed: int
    cancelled: int


@dataclass(frozen=True)
class Center:
    #: Its position among the sites, which by default are the points.
    site: int
    id: Id | None
    size: int
    load: float
    weight: float | None
    mean_distance: float | None
    max_distance: float | None
    required: bool | None
    #: Each further demand that it serves, by name.
    loads: dict[str, float] = field(default_factory=dict, hash=False)
    #: How many pieces its points form, if the data has neighbours.
    pieces: int | None = None


class Part(NamedTuple):
    """A point that goes whole to one place, or one share of a divided point."""

    point: int
    site: Optional[int]
    share: float


@dataclass(frozen=True)
class Summary:
    total_weight: float
    served_weight: float
    served_share: float | None
    mean_distance: float | None
    max_distance: float | None
    unit: str | None
    #: The share of the weight that is served within each of a few distances.
    within: dict[float, float]
    #: What changes from today's network: `opened`, `closed`, `moved_points` and `moved_weight`. `None` if none is given.
    today: dict[str, float | None] | None = None


@dataclass(frozen=True)
class Terms:
    """The input's own names and units. `None` for a weight or a demand means that every point counts 1."""

    weight: str | None
    demand: str | None
    distance: str
    unit: str | None
    cost_unit: str | None


@dataclass(frozen=True)
class Reading:
    """How files or tables were read."""

    #: The column that gave each value, such as `{"weight": "people", "opening_cost": "rent"}`.
    used: dict[str, str] = field(default_factory=dict)
    distance_unit: str | None = None
    #: `points` or `sites`, if the reader numbered their ids or put them together.
    made_up_ids: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def reading_of(owner: Json) -> Reading:
    given = owner.get("reading") or {}
    used = {snake_case(name): column for name, column in given.get("used", {}).items()}
    notes, warnings = ([in_keywords(remark) for remark in given.get(name, [])] for name in ("notes", "warnings"))
    return Reading(used, given.get("distanceUnit"), given.get("madeUpIds", []), notes, warnings)


def warnings_of(result: Json) -> list[dict[str, str]]:
    return [{**warning, "message": in_keywords(warning["message"])} for warning in result["warnings"]]


class Source(Protocol):
    """The job that a result came from."""

    def save(self, path: FilePath) -> None: ...
    def _picture(self) -> bytes | None: ...
    def _input_frame(self) -> DataFrame | None: ...
    def _point_ids(self) -> Sequence[Id]: ...
    def _site_ids(self) -> Sequence[Id] | None: ...
    def _distances(self, parts: Sequence[Part]) -> Sequence[float | None]: ...


@dataclass(frozen=True)
class Result:
    """A solution, with what is proven about it."""

    job_id: str
    outcome: Literal["optimal", "feasible"]
    stopped_by: str
    #: The value of the goal. `bound` and `gap` are about it too.
    objective: float
    bound: float | None
    gap: float | None
    #: Its parts: `assignment`, `opening` and `outliers`.
    cost: dict[str, float] = field(repr=False)
    #: `None` only for a result in stored format 1.
    summary: Summary | None
    centers: list[Center] = field(repr=False)
    #: Each point's site, by position. `None` for an outlier. For a divided point it is that of the largest share.
    assignment: list[int | None] = field(repr=False)
    outliers: list[int] = field(repr=False)
    #: The result as the service sent it, with `stats` and any `certificate`.
    json: Json = field(repr=False)
    _source: Source = field(repr=False, compare=False)
    #: What was asked, found and proven, in the input's own names and units. `None` in stored formats 1 and 2.
    sentence: str | None = field(default=None, repr=False)
    terms: Terms | None = field(default=None, repr=False)
    #: Each has a `code` and a `message`.
    warnings: list[dict[str, str]] = field(default_factory=list, repr=False)
    #: The divided points, each with its share at each site, by position. The site is `None` for a part that is left out.
    splits: dict[int, dict[int | None, float]] = field(default_factory=dict, repr=False)
    #: By kind: `transport`, `handling`, `moves`, `opening`, `closing` and `outliers`. `None` in stored formats 1 and 2.
    cost_detail: dict[str, float] | None = field(default=None, repr=False)
    #: The `metadata` that the job was given.
    metadata: Json | None = field(default=None, repr=False)

    def to_frame(self) -> DataFrame:
        """A row for each point, with `center`, `distance`, `outlier` and `site`. It asks the service for distances.

        If points may be divided, it has a row for each part of a point, with its `share`.
        If the points were a DataFrame of pandas, this has its index and columns too. Otherwise it has `id`.
        """
        names = {center.site: center.site if center.id is None else center.id for center in self.centers}
        own = self._source._site_ids()
        if own is not None:
            names = {site: own[site] for site in names}
        given = self._source._input_frame()
        frame = frame_of({"id": self._source._point_ids()}) if given is None else given
        parts = [
            Part(point, site, share)
            for point, largest in enumerate(self.assignment)
            for site, share in self.splits.get(point, {largest: 1.0}).items()
        ]
        columns: dict[str, Sequence[Any]] = {
            "center": [None if part.site is None else names[part.site] for part in parts],
            "distance": self._source._distances(parts),
            "outlier": [part.site is None for part in parts],
            "site": [part.site for part in parts],
        }
        if "splits" in self.json:
            columns["share"] = [float(part.share) for part in parts]
            frame = frame.iloc[[part.point for part in parts]]
        return with_answers(frame, columns)

    def centers_frame(self) -> DataFrame:
        """A row for each center. Each further demand has a column, such as `load_orders`."""
        columns = {own.name: [getattr(center, own.name) for center in self.centers] for own in fields(Center)}
        loads = columns.pop("loads")
        if not any(pieces is not None for pieces in columns["pieces"]):
            del columns["pieces"]
        return frame_of(columns | {f"load_{name}": [own[name] for own in loads] for name in (loads[0] if loads else ())})

    def save(self, path: FilePath) -> None:
        """Writes a report (.html), or a .csv, .xlsx, .geojson, .gpkg, .svg or .json file."""
        self._source.save(path)

    def _repr_html_(self) -> str:
        """A notebook shows the sentence and the map. As an image, the map cannot affect the page around it."""
        sentence, picture = html.escape(self.sentence or repr(self)), self._source._picture()
        address = f"data:image/svg+xml;base64,{base64.b64encode(picture or b'').decode()}"
        image = f'<img src="{address}" alt="A map of the centers and their points" style="width:100%;max-width:720px">'
        # A notebook would take the text between two dollar signs for a formula.
        return f'<p class="tex2jax_ignore mathjax_ignore">{sentence}</p>{image if picture else ""}'


def result_of(job: Json, given: Json, source: Source) -> Result:
    summary = given.get("summary")
    within = summary and {band["distance"]: band["share"] for band in summary["within"]}
    today = summary and summary.get("today") and {snake_case(name): count for name, count in summary["today"].items()}
    return from_json(
        Result,
        given,
        job_id=job["id"],
        metadata=job.get("metadata"),
        summary=summary and from_json(Summary, summary, within=within, today=today),
        centers=[from_json(Center, center, loads=center.get("loads", {})) for center in given["centers"]],
        splits={own["point"]: {part["site"]: part["share"] for part in own["shares"]} for own in given.get("splits", [])},
        terms=given.get("terms") and from_json(Terms, given["terms"]),
        warnings=warnings_of(given),
        json=given,
        _source=source,
    )


class RowsSource(Protocol):
    """The batch that rows came from."""

    id: str

    def save(self, path: FilePath) -> None: ...
    def _result(self, job_id: str) -> Result: ...


class Rows(list[dict[str, Any]]):
    """A flat row for each job of a batch: its swept settings, then its figures."""

    def __init__(self, batch: RowsSource, rows: list[Json], by_id: Callable[[str, Any], Any]) -> None:
        is_money = any("costKinds" in row.get("terms", {}) for row in rows)
        kinds: list[str] = next((list(row["costDetail"]) for row in rows if is_money and "costDetail" in row), [])
        super().__init__(_flat_row(row, by_id, kinds) for row in rows)
        self.batch_id = batch.id
        self._source: RowsSource | None = batch

    def __getstate__(self) -> Json:
        """A pickle has the rows alone, and not the service's key."""
        return {name: None if name.startswith("_") else value for name, value in self.__dict__.items()}

    @property
    def _batch(self) -> RowsSource:
        if self._source is None:
            raise SiteqError("These rows are a copy, which has their figures alone.")
        return self._source

    def to_frame(self) -> DataFrame:
        return frame_of(list(self))

    def result(self, at: int) -> Result:
        """The whole result of the row at this position. It raises as `solve` does if there is none."""
        return self._batch._result(self[at]["job_id"])

    def save(self, path: FilePath) -> None:
        """Writes a report (.html), or the rows as a .csv file."""
        self._batch.save(path)


def sort_key(name: str) -> str:
    """The service's name for a column of the rows, which may have a minus before it."""
    column = name.removeprefix("-")
    own = {"greatest_distance": "maxDistance", "solver_gap": "solver.gap", "gap": "gap"}
    swept = f"{SECTIONS[column]}." if column in SECTIONS else ""
    return name.removesuffix(column) + own.get(column, swept + camel_case(column))


def _flat_row(row: Json, by_id: Callable[[str, Any], Any], cost_kinds: list[str]) -> dict[str, Any]:
    summary = row.get("summary") or {}
    names = ("status", "outcome", "objective", "bound", "gap", "center_count", "outlier_count")
    figures = {
        **{name: row[camel_case(name)] for name in names},
        "served_share": summary.get("servedShare"),
        "mean_distance": summary.get("meanDistance"),
        "greatest_distance": summary.get("maxDistance"),
        **{f"cost_{kind}": row.get("costDetail", {}).get(kind) for kind in cost_kinds},
        "seconds": (row["stats"] or {}).get("seconds"),
        "reason": row.get("reason") or row.get("error", {}).get("message"),
        "label": row["label"],
        "job_id": row["jobId"],
        **({"metadata": row["metadata"]} if "metadata" in row else {}),
    }

    def column(key: str) -> str:
        name = snake_case(key.rpartition(".")[2])
        return snake_case(key).replace(".", "_") if name in figures else name

    return {column(key): by_id(column(key), value) for key, value in row["params"].items()} | figures
