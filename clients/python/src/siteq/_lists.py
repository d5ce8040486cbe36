"""The choices that list several columns, and how an upload's parameters write them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ._errors import InputError
from ._options import check_names
from ._values import is_list, listed, plain

LIST_FIELDS = ("demands", "capacities", "min_loads", "groups")


class Item(NamedTuple):
    column: Any
    #: The further demand that it holds or limits, if the caller names that.
    demand: str | None = None
    #: Such as `:max=1`.
    limits: str = ""


def items_in(field: str, choice: Any) -> list[Item]:
    """The columns of any choice. A list is one column's values, except in the fields that list columns."""
    if field not in LIST_FIELDS or isinstance(choice, str):
        return [Item(choice)]
    if field == "groups":
        if not isinstance(choice, Mapping) or not all(isinstance(own, Mapping) for own in choice.values()):
            raise InputError("site_columns['groups'] needs limits for each column, such as {'warehouse': {'max': 1}}.")
        return [Item(column, None, _limits(limits)) for column, limits in choice.items()]
    if isinstance(choice, Mapping):
        return [Item(column, str(demand)) for demand, column in choice.items()]
    return [Item(column) for column in listed(choice if is_list(choice) else [choice], field)]


def _limits(limits: Mapping[str, Any]) -> str:
    check_names(limits, ("min", "max"), "a limit of a group")
    return "".join(f":{name}={plain(count)}" for name, count in limits.items() if count is not None)


def list_text(field: str, choice: Any, name_of: Callable[[Item], str]) -> str:
    """`name_of` gives the name under which the reader finds an item's column."""
    if isinstance(choice, str):
        return choice

    def text(item: Item) -> str:
        start = "" if item.demand is None or field == "demands" else f"{_loose(item.demand)}="
        return start + _loose(name_of(item)) + item.limits

    return ",".join(map(text, items_in(field, choice)))


def _loose(name: str) -> str:
    """The reader finds a name without its punctuation too."""
    return re.sub("[,=]", " ", name)
