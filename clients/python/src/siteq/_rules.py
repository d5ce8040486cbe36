"""The settings that name sites and points: from ids to a request's positions, and back."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._ids import Directory
from ._options import BY_DEMAND, Group, camel_case, check_names
from ._transport import Json
from ._values import is_frame, is_list, is_series, listed, plain


def _excluded(given: Any, stated: list[Any], directory: Directory) -> list[Any]:
    return list(dict.fromkeys([*stated, *directory.sites.find_all(given, "excluded_sites")]))


def _groups(given: Any, stated: list[Any], directory: Directory) -> list[Any]:
    """A group with the name of one that the data states changes that one."""
    groups = listed(given, "groups") if is_list(given) and not is_frame(given) else [None]
    if not all(isinstance(group, Mapping) for group in groups):
        raise InputError('groups needs a list of dicts, such as [{"sites": ["Reno S", "Reno L"], "max": 1}].')
    by_name = {group["name"]: group for group in stated if "name" in group}
    changed = []
    for group in groups:
        check_names(group, Group.__annotations__, "a field of a group")
        own = {name: plain(value) for name, value in group.items() if name != "sites"}
        own = {**by_name.get(own.get("name"), {}), **own}
        if group.get("sites") is not None:
            own["sites"] = directory.sites.find_all(group["sites"], "groups")
        elif "sites" not in own:
            known = f" or the name of one of the data's groups: {', '.join(map(repr, list(by_name)[:10]))}" if by_name else ""
            raise InputError(f"groups: {dict(group)!r} needs sites{known}.")
        changed.append({name: value for name, value in own.items() if value is not None})
    names = [group["name"] for group in changed if "name" in group]
    return [*(group for group in stated if group.get("name") not in names), *changed]


def _fixed(given: Any, stated: list[Any], directory: Directory) -> list[Any]:
    """A point with no site is free, even if the data fixes it."""
    if is_series(given):
        given = zip(listed(given.index), listed(given))
    elif isinstance(given, Mapping):
        given = list(given.items())
    pairs = listed(given, "fixed_assignments") if is_list(given) and not is_frame(given) else [None]
    if not all(isinstance(pair, (list, tuple)) and len(pair) == 2 for pair in pairs):
        raise InputError('fixed_assignments needs each point\'s site, such as {"Denver": "Reno"}, or a list of such pairs.')
    sites = [(directory.points.find(point, "fixed_assignments"), plain(site)) for point, site in pairs]
    points = {point for point, _ in sites}
    own = [[point, directory.sites.find(site, "fixed_assignments")] for point, site in sites if site is not None]
    return [*(pair for pair in stated if pair[0] not in points), *own]


def _warm_start(given: Any, directory: Directory) -> Json:
    """A number is a position, as it is for the command and in `Center.site`. Text is an id."""
    centers = [getattr(own, "site", own) for own in listed(given if is_list(given) else [given], "warm_start")]
    return {"centers": [directory.sites.find(own, "warm_start") if isinstance(own, str) else own for own in centers]}


RULES = {"excluded_sites": _excluded, "groups": _groups, "fixed_assignments": _fixed}


def by_position(name: str, value: Any, stated: Json, directory: Directory) -> Any:
    """A setting as a request has it. Rules and limits by name add to those of `stated`, the model that the data states."""
    own = stated.get(camel_case(name))
    if name in BY_DEMAND and isinstance(value, Mapping):
        return {demand: amount for demand, amount in {**(own or {}), **value}.items() if amount is not None}
    if name == "warm_start" and value is not None and not isinstance(value, Mapping):
        return _warm_start(value, directory)
    if name not in RULES:
        return value
    return own if value is None else RULES[name](value, own or [], directory)


def by_id(name: str, value: Any, directory: Directory) -> Any:
    """A request's setting as a call gives it."""
    if name not in RULES or not value:
        return value
    sites = directory.sites.names
    if name == "groups":
        return [{**group, "sites": [sites[site] for site in group["sites"]]} for group in value]
    if name == "fixed_assignments":
        return [(directory.points.names[point], sites[site]) for point, site in value]
    return [sites[site] for site in value]
