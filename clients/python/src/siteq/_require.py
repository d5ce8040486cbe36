"""`require` names sites by id, and a request names them by position."""

from __future__ import annotations

import unicodedata
from typing import Any

from ._data import ids_of
from ._errors import InputError
from ._options import suggestion
from ._table import is_list, listed
from ._transport import Json


def find_sites(data: Json, wanted: Any) -> list[int]:
    places = data.get("sites") or data.get("points") or data["costs"][0]
    names = [unicodedata.normalize("NFC", str(id)) for id in ids_of(places)]
    return [_find(names, unicodedata.normalize("NFC", str(id))) for id in listed(wanted if is_list(wanted) else [wanted])]


def _find(names: list[str], id: str) -> int:
    sites = [site for site, name in enumerate(names) if name == id]
    if len(sites) > 1:
        raise InputError(f"require: {len(sites)} sites have the id {id!r}. Choose from {sites[:5]} with required_sites.")
    if not sites:
        longer = [name for name in names if id.casefold() in name.casefold()]
        hint = f" Did you mean {min(longer, key=len)!r}?" if longer else suggestion(id, names)
        raise InputError(f"require: no site has the id {id!r}.{hint or f' The first is {names[0]!r}, and id= chooses them.'}")
    return sites[0]
