"""A call names points and sites by id, and a request names them by position."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from ._data import RowNames
from ._dataset import ids_of
from ._errors import InputError, warn
from ._options import Id, suggestion
from ._transport import Json
from ._values import id_text, is_list, listed


class Ids:
    """The points or the sites. `own` is what the caller's table calls them. It counts before the ids that the reader found."""

    def __init__(self, noun: str, places: list[Any], own: list[Id] | None) -> None:
        self._noun = noun
        read = ids_of(places)
        self._read, self._own = _positions(read), _positions(own or [])
        self.names = own or read

    def __contains__(self, wanted: Any) -> bool:
        return id_text(wanted) in self._own or id_text(wanted) in self._read

    def find(self, wanted: Any, keyword: str) -> int:
        id = id_text(wanted)
        found = self._own.get(id) or self._read.get(id)
        if not found:
            raise InputError(f"{keyword}: no {self._noun} has the id {id!r}.{self._hint(id)}")
        if len(found) > 1:
            remedy = f"Choose from {found[:5]} with required_sites." if keyword == "require" else "Choose other ids with id=."
            raise InputError(f"{keyword}: {len(found)} {self._noun}s have the id {id!r}. {remedy}")
        if found[0] not in self._read.get(id, found):
            doubt = f"{id} was taken as a row's position, though another {self._noun} has that id"
            warn([f"{keyword}: {doubt}. Name the ids with id=."])
        return found[0]

    def find_all(self, wanted: Any, keyword: str) -> list[int]:
        return [self.find(id, keyword) for id in listed(wanted if is_list(wanted) else [wanted], keyword)]

    def _hint(self, id: str) -> str:
        longer = [name for name in self._read if id.casefold() in name.casefold()]
        hint = f" Did you mean {min(longer, key=len)!r}?" if longer else suggestion(id, self._read)
        return hint or f" The first is {next(iter(self._read))!r}, and id= chooses them."


class Directory:
    """The ids of a problem. `read` gives its data, and is called only once an id is needed."""

    def __init__(self, read: Callable[[], Json], own: RowNames) -> None:
        self._data = functools.cache(read)
        self._own = own

    @functools.cached_property
    def points(self) -> Ids:
        return Ids("point", self._points(), self._own.points)

    @functools.cached_property
    def sites(self) -> Ids:
        return Ids("site", self._sites(), self._own.sites)

    def point_names(self) -> list[Id]:
        return self._own.points or ids_of(self._points())

    def site_names(self) -> list[Id]:
        return self._own.sites or ids_of(self._sites())

    def _points(self) -> Any:
        return self._data().get("points") or self._data()["costs"]

    def _sites(self) -> list[Any]:
        data = self._data()
        places = data.get("sites") or data.get("points")
        if "costs" in data and len(places or []) != len(data["costs"][0]):
            places = data["costs"][0]
        return places or []


def _positions(ids: list[Id]) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    for at, id in enumerate(ids):
        positions.setdefault(id_text(id), []).append(at)
    return positions
