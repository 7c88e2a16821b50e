"""From the keywords of a template and of a Fisher matrix to what the library takes."""

from collections.abc import Iterable, Mapping
from typing import Any

from qkep.arrays import numbers
from qkep.errors import Error
from qkep.library.keywords import Setting, split

KEYS = ("template", "fit", "fisher", "prior")


def _names(key: str, names: Any) -> str:
    listed = [names] if isinstance(names, str) else names
    listed = list(listed) if isinstance(listed, Iterable) else [None]
    if not all(isinstance(name, str) for name in listed):
        raise Error(f'{key}: takes names, such as ["chirp_mass", "mass_ratio"]')
    return ",".join(listed)


def _mapping(key: str, given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise Error(f'{key}: takes a dict by name, such as {{"eccentricity": 0.1}}')
    return dict(given)


def _values(key: str, given: Any) -> dict[str, Setting]:
    named = _mapping(key, given)
    try:
        shared, arrays = split(named, ())
    except Error as error:
        raise Error(f"{key}.{error}") from None
    if arrays:
        raise Error(f"{key}.{next(iter(arrays))}: takes one value for all binaries, not an array")
    return {f"{key}.{name}": value for name, value in shared.items()}


def _at_frequency(group: str, given: Any) -> dict[str, Setting]:
    if given is None:
        return {}
    key = f"{group}.at_frequency"
    value = numbers(key, given, "Hz")
    if value.ndim:
        raise Error(f"{key}: takes one value for all binaries, not an array")
    return {key: float(value)}


def take_neighbours(keywords: dict[str, Any]) -> dict[str, Setting]:
    """Takes their keywords out. Each dict may also have the members of a study's group."""
    template, fit, fisher, prior = (keywords.pop(key, None) for key in KEYS)
    settings: dict[str, Setting] = {}
    if "at_frequency" in keywords:
        raise Error(
            "at_frequency: belongs in the dict of template or of fisher, as in "
            'fisher={"parameters": ["eccentricity"], "at_frequency": 10}'
        )
    if template is not None or fit is not None:
        changes = _mapping("template", {} if template is None else template)
        if fit is not None and "fit" in changes:
            raise Error("fit: given twice")
        settings["fit"] = _names("fit", changes.pop("fit", () if fit is None else fit))
        settings |= _at_frequency("template", changes.pop("at_frequency", None))
        for group in ("parameters", "model"):
            changes |= _mapping(f"template.{group}", changes.pop(group, {}))
        settings |= _values("template", changes)
    if isinstance(fisher, Mapping):
        if not fisher.keys() <= {"parameters", "prior", "at_frequency", "network"}:
            raise Error(
                'fisher: takes names, or a dict of "parameters", "prior", "at_frequency" '
                'and "network"'
            )
        settings |= _at_frequency("fisher", fisher.get("at_frequency"))
        if fisher.get("network") is not None:
            settings["fisher.network"] = str(fisher["network"])
        if prior is not None and "prior" in fisher:
            raise Error("prior: given twice")
        fisher, prior = fisher.get("parameters", ()), fisher.get("prior", prior)
    if fisher is not None or prior is not None:
        settings["fisher"] = _names("fisher", () if fisher is None else fisher)
        settings |= _values("prior", {} if prior is None else prior)
    return settings
