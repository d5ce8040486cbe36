"""Data that the service stores: files and tables that it reads, or a request's `data`."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._data import Input, Part, RowNames
from ._errors import InputError, warn
from ._options import Id
from ._results import Reading, reading_of
from ._terms import in_keywords, with_row_label
from ._transport import Json, Transport, encode, path_of


@dataclass(frozen=True)
class Dataset:
    """Pass it in place of points, to solve many times with one upload."""

    id: str
    point_count: int
    site_count: int
    #: The columns that were used, and whatever was skipped.
    notes: list[str]
    #: The `model`, `solver` and `label` that its files state, as in a request. Every solve of it starts from them.
    request: Json = field(repr=False)
    #: The columns, units and guesses that made it.
    reading: Reading = field(default_factory=Reading, repr=False)
    #: As the service sent it, with `bytes`, `createdAt`, and in a list `expiresAt`.
    json: Json = field(default_factory=dict, repr=False, compare=False)
    _names: RowNames = field(default_factory=RowNames, repr=False, compare=False)


def upload(transport: Transport, path: str, given: Input) -> Json:
    if given.data is not None:
        body, content_type = encode(given.data), "application/json"
    else:
        body, content_type = _form(given.parts)
    try:
        return transport.json("POST", path, query=given.query, body=body, headers={"Content-Type": content_type})
    except InputError as error:
        raise InputError(with_row_label(in_keywords(str(error)), given.labels), error.status, error.errors) from None


def store(transport: Transport, given: Input, tell: Callable[[Iterable[str]], object] = warn) -> Dataset:
    stored = upload(transport, "/v1/datasets", given)
    tell(map(in_keywords, stored.get("file", {}).get("warnings", [])))
    return dataset_of(stored, given.names)


def dataset_of(stored: Json, names: RowNames = RowNames()) -> Dataset:
    report = stored.get("file") or stored.get("reading") or {}
    counts = stored["pointCount"], stored["siteCount"]
    # One note asks the caller to pass on `request.model`, which this package does.
    notes = [in_keywords(note) for note in report.get("notes", []) if "request.model" not in note]
    return Dataset(stored["id"], *counts, notes, stored.get("request", {}), reading_of(stored), stored, names.fitting(*counts))


def _form(parts: Mapping[str, Part]) -> tuple[bytes, str]:
    boundary = uuid.uuid4().hex
    pieces = []
    for name, (file_name, content) in parts.items():
        safe_name = file_name.translate({ord(mark): "_" for mark in '"\\\r\n'})
        head = f'--{boundary}\r\nContent-Disposition: form-data; name="{name}"; filename="{safe_name}"\r\n\r\n'
        pieces += [head.encode(errors="replace"), content, b"\r\n"]
    return b"".join([*pieces, f"--{boundary}--\r\n".encode()]), f"multipart/form-data; boundary={boundary}"


def read_data(transport: Transport, dataset_id: str) -> Json:
    data: Json = transport.json("GET", path_of("datasets", dataset_id), query={"include": "data"})["data"]
    return data


def ids_of(places: list[Any]) -> list[Id]:
    """A place with no id goes by its position."""
    return [place.get("id", at) if isinstance(place, dict) else at for at, place in enumerate(places)]
