"""The calls that start work."""

from __future__ import annotations

import contextlib
import datetime
import os
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Union

from ._answers import Answers, ProblemBatch, submit_problems
from ._data import Input
from ._dataset import Dataset, dataset_of, store
from ._errors import InputError, SiteqError
from ._options import DataOptions, Options, check_names
from ._progress import watching
from ._request import Grid, data_of, key_of, post, problem_of
from ._results import BatchProgress, Progress, Result, Rows
from ._transport import Json, Transport, path_of
from ._work import Batch, Job, Status

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: A date means its start in UTC, and a time with no zone is local time.
Moment = Union[datetime.date, str, None]
LIST_PAGE = 100


class Client:
    """A siteq service. `url` and `api_key` default to the variables SITEQ_URL and SITEQ_API_KEY.

    A call goes on trying for `retry_seconds` while the service is down or busy. A try fails if the service is silent
    for `timeout_seconds`.
    """

    def __init__(
        self,
        url: str | None = None,
        api_key: str | None = None,
        *,
        retry_seconds: float = 120,
        timeout_seconds: float = 60,
    ) -> None:
        url = url or os.environ.get("SITEQ_URL") or "http://127.0.0.1:8080"
        api_key = os.environ.get("SITEQ_API_KEY", "") if api_key is None else api_key
        self._transport = Transport(url, api_key.strip(), retry_seconds, timeout_seconds)

    def __repr__(self) -> str:
        return f"<Client {self._transport.url}>"

    def solve(
        self,
        points: Any = None,
        *,
        on_progress: Callable[[Progress], object] | None = None,
        progress: bool | None = None,
        **options: Unpack[Options],
    ) -> Result:
        """Solves one problem, and waits for the answer. Ctrl-C cancels the job.

        `points` is a list, an array, a table with named columns, the path of a file, or a `Dataset`. Columns `lat` and
        `lon` mean distances in kilometres. It raises `InfeasibleError` if no solution exists.
        A long solve shows a line of progress in a terminal or a notebook. `progress` turns that on or off.
        """
        job = self.submit(points, **options)
        with _cancelling(job), watching(on_progress, progress) as report:
            return job.wait(report)

    def submit(self, points: Any = None, **options: Unpack[Options]) -> Job:
        """Queues one problem, and returns at once."""
        check_names(options, Options.__annotations__, "an option")
        key, problem = key_of(options), problem_of(self._transport, points, options)
        return Job(self._transport, post(self._transport, "/v1/jobs", problem.request(options), key), problem)

    def sweep(
        self,
        points: Any,
        grid: Grid,
        *,
        reuse: bool = False,
        skip_invalid: bool = False,
        on_progress: Callable[[BatchProgress], object] | None = None,
        progress: bool | None = None,
        **options: Unpack[Options],
    ) -> Rows:
        """Solves every combination in `grid`, such as `{"max_centers": range(2, 9)}`. Ctrl-C cancels the batch.

        With `reuse`, each job starts from what the ended jobs found. With `skip_invalid`, a combination that is not
        valid is a failed row, and the others are solved.
        """
        batch = self.submit_sweep(points, grid, reuse=reuse, skip_invalid=skip_invalid, **options)
        with _cancelling(batch), watching(on_progress, progress) as report:
            return batch.wait(report)

    def submit_sweep(
        self, points: Any, grid: Grid, *, reuse: bool = False, skip_invalid: bool = False, **options: Unpack[Options]
    ) -> Batch:
        """Queues a sweep, and returns at once."""
        if "required_sites" in grid and options.get("require") is not None:
            raise InputError("The grid's required_sites would replace require. Give one of them.")
        check_names(options, Options.__annotations__, "an option")
        # The values are gone through twice: for how far to search the roads, and for the request.
        grid = {name: list(values) if isinstance(values, Iterator) else values for name, values in grid.items()}
        key, problem = key_of(options), problem_of(self._transport, points, options, grid=grid)
        request = {**problem.request(options, grid), **_switches(reuse, skip_invalid)}
        return Batch(self._transport, post(self._transport, "/v1/batches", request, key), problem)

    def solve_many(
        self,
        problems: Any,
        *,
        group_by: str | Sequence[str] | None = None,
        reuse: bool = False,
        skip_invalid: bool = False,
        on_progress: Callable[[BatchProgress], object] | None = None,
        progress: bool | None = None,
        **options: Unpack[Options],
    ) -> Answers:
        """Solves different problems as one batch. Ctrl-C cancels it, and the same call then solves only what is left.

        `problems` is a list or a dict. Each item is points, or a dict of `points` and keywords of its own. With
        `group_by` it is one table or file, and each value of that column is a problem. The options are for all of them.
        With `skip_invalid`, a bad problem is among the answers' `errors`, and the others are solved.
        """
        batch = self.submit_many(problems, group_by=group_by, reuse=reuse, skip_invalid=skip_invalid, **options)
        with _cancelling(batch), watching(on_progress, progress) as report:
            return batch.wait(report)

    def submit_many(
        self,
        problems: Any,
        *,
        group_by: str | Sequence[str] | None = None,
        reuse: bool = False,
        skip_invalid: bool = False,
        **options: Unpack[Options],
    ) -> ProblemBatch:
        """Queues different problems as one batch, and returns at once. The same call again gives the same batch."""
        check_names(options, Options.__annotations__, "an option")
        return submit_problems(self._transport, problems, group_by, options, _switches(reuse, skip_invalid))

    def upload(self, points: Any = None, **options: Unpack[DataOptions]) -> Dataset:
        """Stores data once, for many solves."""
        check_names(options, DataOptions.__annotations__, "an option of upload")
        data, names = data_of(self._transport, points, options)
        return data if isinstance(data, Dataset) else store(self._transport, Input(data, names=names))

    def job(self, id: str) -> Job:
        return Job(self._transport, self._transport.json("GET", path_of("jobs", id)))

    def batch(self, id: str) -> Batch:
        return Batch(self._transport, self._transport.json("GET", path_of("batches", id)))

    def usage(self) -> Json:
        """What the key's owner has used, and its limits, as GET /v1/usage gives them."""
        usage: Json = self._transport.json("GET", "/v1/usage")
        return usage

    def jobs(
        self,
        *,
        status: Status | None = None,
        label: str | None = None,
        search: str | None = None,
        batch_id: str | None = None,
        lone: bool = False,
        created_after: Moment = None,
        created_before: Moment = None,
    ) -> Iterator[Job]:
        """The jobs that the service keeps, newest first. `lone` leaves out those of batches."""
        query = {"status": status, "label": label, "search": search, "batchId": batch_id, "lone": "true" if lone else None}
        return (Job(self._transport, state) for state in self._list("jobs", query, created_after, created_before))

    def batches(
        self,
        *,
        status: Status | None = None,
        label: str | None = None,
        search: str | None = None,
        created_after: Moment = None,
        created_before: Moment = None,
    ) -> Iterator[Batch]:
        """The batches that the service keeps, newest first."""
        query = {"status": status, "label": label, "search": search}
        return (Batch(self._transport, state) for state in self._list("batches", query, created_after, created_before))

    def datasets(self, *, created_after: Moment = None, created_before: Moment = None) -> Iterator[Dataset]:
        """The uploaded datasets, the latest first. The service does not keep the settings that their files stated."""
        return map(dataset_of, self._list("datasets", {}, created_after, created_before))

    def _list(self, collection: str, query: Json, after: Moment, before: Moment) -> Iterator[Json]:
        dates = {"createdAfter": _moment(after), "createdBefore": _moment(before)}
        return self._transport.items(f"/v1/{collection}", {**query, **dates}, LIST_PAGE)


def _moment(given: Moment) -> str | None:
    if isinstance(given, datetime.datetime):
        # A Timestamp of pandas is made a plain one, because it has no local time.
        return datetime.datetime.combine(given.date(), given.timetz()).astimezone().isoformat()
    return None if given is None else str(given)


def _switches(reuse: bool, skip_invalid: bool) -> Json:
    """An older service refuses these fields, so each is sent only when it is set."""
    return {name: value for name, value in (("reuse", reuse), ("skipInvalid", skip_invalid)) if value}


@contextlib.contextmanager
def _cancelling(work: Job | Batch) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        with contextlib.suppress(SiteqError):
            work.cancel()
        raise
