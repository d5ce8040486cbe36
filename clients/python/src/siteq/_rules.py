"""The settings that name sites and points: from ids to a request's positions, and back."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import Any

from ._errors import InputError
from ._ids import Directory
from ._options import BY_DEMAND, Group, camel_case, check_names
from ._transport import Json
from ._values import id_text, is_frame, is_list, is_series, listed, plain


def _excluded(given: Any, stated: list[Any], directory: Directory) -> list[Any]:
    return list(dict.fromkeys([*stated, *directory.sites.find_all(given, "excluded_sites")]))


def _group_list(given: Any) -> list[Any]:
    groups = listed(given, "groups") if is_list(given) and not is_frame(given) else [None]
    if not all(isinstance(group, Mapping) for group in groups):
        raise InputError('groups needs a list of dicts, such as [{"sites": ["Reno S", "Reno L"], "max": 1}].')
    return groups


def _groups(given: Any, stated: list[Any], directory: Directory) -> list[Any]:
    """A group with the name of one that the data states changes that one."""
    by_name = {group["name"]: group for group in stated if "name" in group}
    changed = []
    for group in _group_list(given):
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


def _pairs(given: Any) -> list[Any]:
    if is_series(given):
        given = zip(listed(given.index), listed(given))
    elif isinstance(given, Mapping):
        given = list(given.items())
    pairs = listed(given, "fixed_assignments") if is_list(given) and not is_frame(given) else [None]
    if not all(isinstance(pair, (list, tuple)) and len(pair) == 2 for pair in pairs):
        raise InputError('fixed_assignments needs each point\'s site, such as {"Denver": "Reno"}, or a list of such pairs.')
    return pairs


def _fixed(given: Any, stated: list[Any], directory: Directory) -> list[Any]:
    """A point with no site is free, even if the data fixes it."""
    sites = [(directory.points.find(point, "fixed_assignments"), plain(site)) for point, site in _pairs(given)]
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


def for_groups(options: Mapping[str, Any], directories: list[Directory]) -> Callable[[Directory], Json]:
    """Gives the options for one group of a table. An id counts in the groups that have it, and is refused if none has."""
    for name in ("required_sites", "warm_start"):
        if options.get(name) is not None and any(own.site_names() != directories[0].site_names() for own in directories):
            raise InputError(f"{name} needs groups that have the same sites. require names sites by id, in any group.")

    @functools.cache
    def check(keyword: str, kind: str, id: str) -> None:
        if not any(id in getattr(own, kind) for own in directories):
            raise InputError(f"{keyword}: no group has a {kind[:-1]} with the id {id!r}.")

    def ids(keyword: str, given: Any) -> list[Any]:
        own = listed(given if is_list(given) else [given], keyword)
        for id in own:
            check(keyword, "sites", id_text(id))
        return own

    lists = {name: ids(name, options[name]) for name in ("require", "excluded_sites") if options.get(name) is not None}
    pairs = [] if options.get("fixed_assignments") is None else _pairs(options["fixed_assignments"])
    for point, _ in pairs:
        check("fixed_assignments", "points", id_text(point))
    groups = [] if options.get("groups") is None else _group_list(options["groups"])
    members = [None if group.get("sites") is None else ids("groups", group["sites"]) for group in groups]

    def narrowed(own: Directory) -> Json:
        rules = {name: [id for id in given if id in own.sites] for name, given in lists.items()}
        rules["fixed_assignments"] = [pair for pair in pairs if pair[0] in own.points]
        rules["groups"] = [
            {**group, "sites": sites} for group, sites in zip(groups, members) if not sites or any(id in own.sites for id in sites)
        ]
        return {**options, **{name: rule or None for name, rule in rules.items() if name in options}}

    return narrowed
