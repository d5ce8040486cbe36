"""The calls that start work."""

from __future__ import annotations

import contextlib
import os
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._data import Input, RowNames, input_of
from ._dataset import Dataset, read_data, store
from ._errors import InputError, SiteqError
from ._ids import Directory
from ._options import DataOptions, Options, check_names, request_of, sweep_of
from ._progress import watching
from ._results import BatchProgress, Progress, Result, Rows
from ._rules import by_position
from ._transport import Json, Transport, encode, path_of
from ._values import is_frame, listed
from ._work import Batch, Job, Status

if TYPE_CHECKING:
    from typing_extensions import Unpack

Grid = Mapping[str, Iterable[Any]]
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
        state, names = self._post("/v1/jobs", points, options)
        return Job(self._transport, state, _whole_frame(points, names), names)

    def sweep(
        self,
        points: Any,
        grid: Grid,
        *,
        reuse: bool = False,
        on_progress: Callable[[BatchProgress], object] | None = None,
        progress: bool | None = None,
        **options: Unpack[Options],
    ) -> Rows:
        """Solves every combination in `grid`, such as `{"max_centers": range(2, 9)}`. Ctrl-C cancels the batch.

        With `reuse`, each job starts from what the ended jobs found.
        """
        batch = self.submit_sweep(points, grid, reuse=reuse, **options)
        with _cancelling(batch), watching(on_progress, progress) as report:
            return batch.wait(report)

    def submit_sweep(self, points: Any, grid: Grid, *, reuse: bool = False, **options: Unpack[Options]) -> Batch:
        """Queues a sweep, and returns at once."""
        if "required_sites" in grid and options.get("require") is not None:
            raise InputError("The grid's required_sites would replace require. Give one of them.")
        # A service of the first release refuses the field, so it is sent only when it is set.
        state, names = self._post("/v1/batches", points, options, grid, **({"reuse": reuse} if reuse else {}))
        return Batch(self._transport, state, _whole_frame(points, names), names)

    def upload(self, points: Any = None, **options: Unpack[DataOptions]) -> Dataset:
        """Stores data once, for many solves."""
        check_names(options, DataOptions.__annotations__, "an option of upload")
        data, names = self._data(points, options)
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
    ) -> Iterator[Job]:
        """The jobs that the service keeps, newest first. `lone` leaves out those of batches."""
        query = {"status": status, "label": label, "search": search, "batchId": batch_id, "lone": "true" if lone else None}
        return (Job(self._transport, state) for state in self._transport.items("/v1/jobs", query, LIST_PAGE))

    def batches(self, *, status: Status | None = None, label: str | None = None, search: str | None = None) -> Iterator[Batch]:
        """The batches that the service keeps, newest first."""
        query = {"status": status, "label": label, "search": search}
        return (Batch(self._transport, state) for state in self._transport.items("/v1/batches", query, LIST_PAGE))

    def _data(self, points: Any, options: Mapping[str, Any]) -> tuple[Dataset | Json, RowNames]:
        if isinstance(points, Dataset):
            for name in DataOptions.__annotations__:
                if options.get(name) is not None:
                    raise InputError(f"A dataset cannot be changed. Give {name} to upload.")
            return points, points._names
        given = input_of(points, options)
        if given.data is not None:
            sites = given.data["costs"][0] if "costs" in given.data else given.data.get("sites", given.data["points"])
            return given.data, given.names.fitting(len(given.data["points"]), len(sites))
        dataset = store(self._transport, given)
        return dataset, dataset._names

    def _post(
        self, path: str, points: Any, options: Mapping[str, Any], grid: Grid | None = None, **more: Any
    ) -> tuple[Json, RowNames]:
        check_names(options, Options.__annotations__, "an option")
        # Every try sends the same key, so the work is made once however many of them arrive.
        key = options.get("idempotency_key") or str(uuid.uuid4())
        if not (isinstance(key, str) and key.isascii() and key.isprintable()):
            raise InputError("idempotency_key must be text of printable ASCII characters.")
        data, names = self._data(points, options)
        stated = data.request if isinstance(data, Dataset) else {}
        directory = Directory(lambda: read_data(self._transport, data.id) if isinstance(data, Dataset) else data, names)

        def convert(name: str, value: Any) -> Any:
            return by_position(name, value, stated.get("model", {}), directory)

        request = request_of(options, stated, convert)
        if grid is not None:
            request["sweep"] = sweep_of(grid, options, convert)
        if options.get("require") is not None:
            given = request["model"].get("requiredSites")
            named = directory.sites.find_all(options["require"], "require")
            request["model"]["requiredSites"] = [*([] if given is None else listed(given, "required_sites")), *named]
        body = encode({**request, **more, "data": data.id if isinstance(data, Dataset) else data})
        headers = {"Content-Type": "application/json", "Idempotency-Key": key}
        return self._transport.json("POST", path, body=body, headers=headers), names


def _whole_frame(points: Any, names: RowNames) -> Any:
    """A frame goes with the result only if every row of it became a point."""
    return points.copy() if is_frame(points) and names.point_count == len(points) else None


@contextlib.contextmanager
def _cancelling(work: Job | Batch) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        with contextlib.suppress(SiteqError):
            work.cancel()
        raise
