"""`require` names sites by id, and a request names them by position."""

from __future__ import annotations

import unicodedata
from typing import Any

from ._dataset import ids_of
from ._errors import InputError, warn
from ._options import Id, suggestion
from ._transport import Json
from ._values import is_list, listed


def find_sites(data: Json, own: list[Id] | None, wanted: Any) -> list[int]:
    """`own` is what the caller's table calls the sites. It counts before the ids that the reader found there."""
    places = data.get("sites") or data.get("points") or data["costs"][0]
    names = [_text(id) for id in ids_of(places)]
    own_names = [_text(id) for id in own or []]
    sites = []
    for id in map(_text, listed(wanted if is_list(wanted) else [wanted], "require")):
        site = _find(own_names if id in own_names else names, id)
        if id in names and names[site] != id:
            warn([f"require: {id} was taken as a row's position, though another site has that id. Name the ids with id=."])
        sites.append(site)
    return sites


def _text(id: Any) -> str:
    return unicodedata.normalize("NFC", str(id))


def _find(names: list[str], id: str) -> int:
    sites = [site for site, name in enumerate(names) if name == id]
    if len(sites) > 1:
        raise InputError(f"require: {len(sites)} sites have the id {id!r}. Choose from {sites[:5]} with required_sites.")
    if not sites:
        longer = [name for name in names if id.casefold() in name.casefold()]
        hint = f" Did you mean {min(longer, key=len)!r}?" if longer else suggestion(id, names)
        raise InputError(f"require: no site has the id {id!r}.{hint or f' The first is {names[0]!r}, and id= chooses them.'}")
    return sites[0]
