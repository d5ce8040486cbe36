"""From a call's points and keywords to a request."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._data import RowNames, input_of
from ._dataset import Dataset, read_data, store
from ._errors import InputError, warn
from ._ids import Directory
from ._options import DataOptions, request_of, sweep_of
from ._rules import by_position
from ._transport import Json, Transport, encode
from ._values import is_frame, listed

Grid = Mapping[str, Iterable[Any]]
Tell = Callable[[Iterable[str]], object]


def data_of(
    transport: Transport, points: Any, options: Mapping[str, Any], tell: Tell = warn, grid: Grid | None = None
) -> tuple[Dataset | Json, RowNames]:
    """Data that needs the service's reader is stored, and `tell` is given the reader's warnings."""
    if isinstance(points, Dataset):
        for name in DataOptions.__annotations__:
            if options.get(name) is not None:
                raise InputError(f"A dataset cannot be changed. Give {name} to upload.")
        return points, points._names
    given = input_of(points, options, grid=grid)
    if given.data is not None:
        sites = given.data["costs"][0] if "costs" in given.data else given.data.get("sites", given.data["points"])
        return given.data, given.names.fitting(len(given.data["points"]), len(sites))
    dataset = store(transport, given, tell)
    return dataset, dataset._names


@dataclass
class Problem:
    """The data of one job, and how the caller knows its points."""

    #: As a request has it: the data itself, or a dataset's id.
    data: Json | str
    #: The settings that its files state.
    stated: Json
    names: RowNames
    directory: Directory
    #: The caller's DataFrame, if every row of it became a point.
    frame: Any = None

    def request(self, options: Mapping[str, Any], grid: Grid | None = None) -> Json:
        def convert(name: str, value: Any) -> Any:
            return by_position(name, value, self.stated.get("model", {}), self.directory)

        request = request_of(options, self.stated, convert)
        if grid is not None:
            request["sweep"] = sweep_of(grid, options, convert)
        if options.get("require") is not None:
            given = request["model"].get("requiredSites")
            named = self.directory.sites.find_all(options["require"], "require")
            request["model"]["requiredSites"] = [*([] if given is None else listed(given, "required_sites")), *named]
        return {**request, "data": self.data}


def problem_of(
    transport: Transport, points: Any, options: Mapping[str, Any], tell: Tell = warn, grid: Grid | None = None
) -> Problem:
    data, names = data_of(transport, points, options, tell, grid)
    sent: Json | str = data.id if isinstance(data, Dataset) else data
    stated = data.request if isinstance(data, Dataset) else {}
    directory = Directory(lambda: read_data(transport, sent) if isinstance(sent, str) else sent, names)
    frame = points.copy() if is_frame(points) and names.point_count == len(points) else None
    return Problem(sent, stated, names, directory, frame)


def key_of(options: Mapping[str, Any]) -> str | None:
    key = options.get("idempotency_key") or None
    if not (key is None or (isinstance(key, str) and key.isascii() and key.isprintable())):
        raise InputError("idempotency_key must be text of printable ASCII characters.")
    return key


def post(transport: Transport, path: str, body: Json | bytes, key: str | None = None) -> Json:
    """Every try sends the same key, so the work is made once however many of them arrive."""
    headers = {"Content-Type": "application/json", "Idempotency-Key": key or str(uuid.uuid4())}
    return transport.json("POST", path, body=body if isinstance(body, bytes) else encode(body), headers=headers)
