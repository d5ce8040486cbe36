"""Data that the service stores: files that it reads, or data from memory."""

from __future__ import annotations

import os
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._data import POINT_FIELDS
from ._errors import InputError, warn
from ._options import camel_case
from ._table import is_list
from ._transport import Json, Transport


@dataclass(frozen=True)
class Dataset:
    """Pass it in place of points, to solve many times with one upload."""

    id: str
    point_count: int
    site_count: int
    #: For a file: the columns that were used, and whatever was skipped.
    notes: list[str]
    #: The `model`, `solver` and `label` of a file that holds a whole request.
    request: Json = field(repr=False)


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def store(transport: Transport, body: bytes, content_type: str, query: Mapping[str, str] | None = None) -> Dataset:
    stored = transport.json("POST", "/v1/datasets", query=query, body=body, headers={"Content-Type": content_type})
    report = stored.get("file", {})
    warn(report.get("warnings", []))
    counts = stored["pointCount"], stored["siteCount"]
    return Dataset(stored["id"], *counts, report.get("notes", []), stored.get("request", {}))


def upload(transport: Transport, points: Any, options: Mapping[str, Any]) -> Dataset:
    parts = {"file": points, "sites": options.get("sites"), "costs": options.get("costs")}
    paths = {name: path for name, path in parts.items() if path is not None}
    if not all(is_path(path) for path in paths.values()) or options.get("pairs") is not None:
        raise InputError("Give the points, sites and costs all as files, or all in memory.")
    boundary = uuid.uuid4().hex
    body = b"".join(_part(boundary, name, Path(path)) for name, path in paths.items()) + f"--{boundary}--\r\n".encode()
    return store(transport, body, f"multipart/form-data; boundary={boundary}", _query(options))


def _part(boundary: str, name: str, path: Path) -> bytes:
    file_name = path.name.translate({ord(mark): "_" for mark in '"\\\r\n'})
    head = f'--{boundary}\r\nContent-Disposition: form-data; name="{name}"; filename="{file_name}"\r\n\r\n'
    return head.encode(errors="replace") + path.expanduser().read_bytes() + b"\r\n"


def _query(options: Mapping[str, Any]) -> dict[str, str]:
    choices = {
        **{name: options.get(name) for name in (*POINT_FIELDS, "metric", "unit")},
        **{f"sites.{name}": choice for name, choice in (options.get("site_columns") or {}).items()},
    }
    for name, choice in choices.items():
        if choice is not None and not all(isinstance(one, str) for one in (choice if is_list(choice) else [choice])):
            raise InputError(f"With a file, {name} is the name of a column.")
    choices.update(options.get("file_options") or {})
    return {camel_case(name): _text(choice) for name, choice in choices.items() if choice is not None}


def _text(choice: Any) -> str:
    if isinstance(choice, bool):
        return str(choice).lower()
    return ",".join(choice) if is_list(choice) else str(choice)
