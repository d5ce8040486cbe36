"""A batch of different problems, and its answers as one table."""

from __future__ import annotations

import csv
import hashlib
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from ._errors import InputError, warn
from ._options import BY_DEMAND, DataOptions, request_of
from ._problems import Problems, grouped_problems, listed_problems, named
from ._request import key_of, post
from ._results import BatchProgress, FilePath, Result, Rows, frame_of, warnings_of, with_answers
from ._rules import RULES
from ._transport import Json, Transport, encode, path_of
from ._values import is_frame
from ._work import Batch, Job

if TYPE_CHECKING:
    from pandas import DataFrame

#: These are the batch's own, and its jobs inherit the metadata and the priority.
OF_THE_BATCH = ("label", "metadata", "priority", "webhook", "retention_seconds", "idempotency_key")
#: What these mean depends on a problem's data. The batch has the other settings too, so that a bad one is refused once.
OF_EACH_PROBLEM = (*RULES, *BY_DEMAND, "warm_start", "required_sites", *DataOptions.__annotations__)
#: Remarks that differ only in these are of one kind.
PARTICULARS = re.compile(r'"[^"]*"|\d[\d.,]*')


class Run(NamedTuple):
    """A batch on the service, and for each of its jobs, the position of its problem."""

    batch: Batch
    members: list[int]


class Placed(NamedTuple):
    """A point, or a part of one, in a job's solution."""

    point: int
    site: int | None
    distance: float | None
    share: float | None


def submit_problems(transport: Transport, given: Any, group_by: Any, options: Mapping[str, Any], switches: Json) -> ProblemBatch:
    """The same problems give the same batch. A cancelled batch cannot go on, so the jobs that it left form another."""
    key = key_of(options)
    defaults = request_of({name: own for name, own in options.items() if name not in OF_EACH_PROBLEM}, {}, lambda _, own: own)
    # An iterator must last for all the problems.
    shared = {name: list(own) if isinstance(own, Iterator) else own for name, own in options.items() if name not in OF_THE_BATCH}
    if group_by is None:
        problems = listed_problems(transport, given, shared)
    else:
        problems = grouped_problems(transport, given, group_by, shared)
    errors = [(member.key, member.error) for member in problems.members if member.error is not None]
    if len(errors) == len(problems.members):
        raise InputError("\n".join(named(errors)))
    if errors and not switches.get("skipInvalid"):
        raise InputError("\n".join([*named(errors), "With skip_invalid=True, the others are solved."]))
    runs: list[Run] = []
    left = list(range(len(problems.members)))
    while left:
        body = encode({**defaults, **switches, "jobs": [problems.members[at].job for at in left]})
        if runs or key is None:
            key = hashlib.sha256(body + (runs[-1].batch.id.encode() if runs else b"")).hexdigest()
        batch = Batch(transport, post(transport, "/v1/batches", body, key))
        runs.append(Run(batch, left))
        rows = batch._rows() if batch.status == "cancelled" else []
        left = [at for at, row in zip(left, rows) if row["status"] == "cancelled"]
    return ProblemBatch(transport, problems, runs)


class ProblemBatch(Batch):
    """A batch of different problems. If it goes on from a cancelled one, its rows are those of both."""

    def __init__(self, transport: Transport, problems: Problems, runs: list[Run]) -> None:
        super().__init__(transport, runs[-1].batch.json)
        self._problems, self._runs = problems, runs

    def wait(self, on_progress: Callable[[BatchProgress], object] | None = None, timeout: float | None = None) -> Answers:
        """Waits for the end. It warns of the problems that have no solution, by name."""
        self._wait(lambda: self.progress, on_progress, timeout)
        answers = self.rows()
        remarks = [
            (self._problems.members[at].key, own["message"])
            for at, row in answers._sent.items()
            for own in warnings_of({"warnings": row.get("warnings", [])})
            # The guesses were told before the solve.
            if own["code"] != "input_guess"
        ]
        warn(named(remarks, lambda remark: PARTICULARS.sub("", remark)))
        if answers.errors:
            start = f"No solution for {len(answers.errors):,} of the {len(answers):,} problems. `errors` has each reason."
            warn(["\n".join([start, *named(answers.errors.items())])])
        return answers

    def rows(self, sort: str | None = None) -> Answers:
        """A row for each problem, ended or not."""
        if sort is not None and self._runs[1:]:
            raise InputError("The service cannot sort across a cancel. Sort the rows' problems_frame().")
        return Answers(self, {members[row["index"]]: row for batch, members in self._runs for row in batch._rows(sort)})

    def retry(self) -> None:
        """Runs the failed jobs again, but for the invalid ones."""
        if any(batch.progress.failed > batch.json.get("invalid", 0) for batch, _ in self._runs[:-1]):
            warn(["The jobs that failed before the last cancel stay failed. A new idempotency_key solves all again."])
        super().retry()

    def _save(self, path: FilePath, route: str, formats: Sequence[str]) -> None:
        if self._runs[1:]:
            warn(["The file has only the jobs since the last cancel. The frames of the answers have all."])
        super()._save(path, route, formats)

    def _solutions(self) -> dict[int, list[Placed]]:
        """By the position of the problem."""
        solutions: dict[int, list[Placed]] = {}
        for batch, members in self._runs:
            text = self._transport.send("GET", f"{batch._path}/solutions", {"format": "csv", "keepColumns": "false"}).decode()
            # Before Python 3.11, the csv module refuses a NUL, which an id may hold.
            lines = csv.reader(io.StringIO(text.replace("\0", ""), newline=""))
            index, point, site, distance, share = map(next(lines).index, ("index", *Placed._fields))
            for at in members:
                solutions[at] = []
            for line in lines:
                place = (int(line[site]), float(line[distance])) if line[site] else (None, None)
                solutions[members[int(line[index])]].append(Placed(int(line[point]), *place, float(line[share])))
        return solutions


class Answers(Rows):
    """A flat row for each problem: `problem`, which is what the caller calls it, and then its figures."""

    def __init__(self, batch: ProblemBatch, sent: dict[int, Json]) -> None:
        """`sent` has the service's rows, by the position of the problem."""
        super().__init__(batch, list(sent.values()), lambda _, value: value)
        members = batch._problems.members
        self[:] = [{"problem": members[at].key, **row} for at, row in zip(sent, self)]
        self._sent = sent
        self._members = {row["jobId"]: members[at] for at, row in sent.items()}
        #: Why each problem that has ended with no solution has none.
        self.errors: dict[Any, str] = {row["problem"]: reason for row in self for reason in [_error(row)] if reason}

    def problems_frame(self) -> DataFrame:
        """A row for each problem."""
        return super().to_frame()

    def to_frame(self) -> DataFrame:
        """A row for each point of every problem, with the columns of `Result.to_frame`, `outcome` and `error`.

        A grouped table keeps its index, order and columns. Otherwise `problem` says whose point it is.
        """
        batch = cast(ProblemBatch, self._batch)
        members, solutions = batch._problems.members, batch._solutions()
        frame, positions = _input_of(batch._problems)
        # A row that the reader skipped is in no problem.
        cells: list[list[tuple[Any, ...]]] = [[] for _ in range(len(frame))]
        for at, (member, rows) in enumerate(zip(members, positions)):
            sent = self._sent[at]
            state = (sent["outcome"] or sent["status"], self.errors.get(member.key))
            if member.problem is None or sent["objective"] is None or not solutions[at]:
                for row in rows:
                    cells[row] = [(None, None, None, None, None, *state)]
                continue
            names = member.problem.directory.site_names()
            for point, site, distance, share in solutions[at]:
                cells[rows[point]].append((None if site is None else names[site], distance, site is None, site, share, *state))
        parts = [(row, part) for row, own in enumerate(cells) for part in own or [(*[None] * 5, "skipped", None)]]
        fields = ("center", "distance", "outlier", "site", "share", "outcome", "error")
        columns: dict[str, Sequence[Any]] = {name: [part[at] for _, part in parts] for at, name in enumerate(fields)}
        if len(parts) == len(cells) and not any(member.job.get("model", {}).get("splitDemand") for member in members):
            del columns["share"]
        return with_answers(frame.iloc[[row for row, _ in parts]], columns).astype({"outlier": "boolean"})

    def result(self, at: int) -> Result:
        """The whole result of the row at this position. It raises as `solve` does if there is none."""
        transport, id = cast(ProblemBatch, self._batch)._transport, self[at]["job_id"]
        return Job(transport, transport.json("GET", path_of("jobs", id)), self._members[id].problem).wait()


def _error(row: Json) -> str | None:
    if row["status"] in ("queued", "running") or (row["objective"] is not None and row["status"] != "failed"):
        return None
    return row["reason"] or f"It was {'cancelled' if row['status'] == 'cancelled' else 'stopped'} before it had a solution."


def _input_of(problems: Problems) -> tuple[DataFrame, list[Sequence[int]]]:
    """All the points as one frame, and the positions of each problem's points in it."""
    if problems.table is not None:
        whole = problems.table if is_frame(problems.table) else frame_of(problems.table)
        return whole, [member.rows for member in problems.members]
    frames: list[Any] = []
    positions: list[Sequence[int]] = []
    keys: list[Any] = []
    for member in problems.members:
        own = member.frame
        if own is None or len(own) == 0:
            # Unread data has one row, for its error.
            own = frame_of({"id": member.problem.directory.point_names()} if member.problem else {"id": [None]})
        frames.append(own)
        positions.append(range(len(keys), len(keys) + len(own)))
        keys += [member.key] * len(own)
    import pandas

    frame = pandas.concat(frames).rename(columns={"problem": "input_problem"})
    frame.insert(0, "problem", keys)
    return frame, positions
