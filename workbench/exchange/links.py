"""A job's links to the register, and the components of uncertainty that they carry, as plain data."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from workbench.metrology.budget import Component
from workbench.procedures.job import InputError, Link, Problem


def components_document(components: Mapping[str, Sequence[Component]]) -> dict[str, list[dict[str, Any]]]:
    """Without what is the default, so without an infinite dof."""
    plain = vars(Component("", math.nan))
    return {
        name: [{key: value for key, value in vars(part).items() if value != plain[key]} for part in parts]
        for name, parts in components.items()
    }


def _component(stored: Mapping[str, Any]) -> Component:
    part = Component(**stored)
    texts = all(isinstance(text, str) for text in (part.id, part.pool, part.label))
    if not (texts and abs(part.u) < 1e12 and part.dof >= 1 and part.distribution in ("normal", "rectangular")):
        raise ValueError
    return part


def components_from(document: Mapping[str, Any]) -> dict[str, tuple[Component, ...]]:
    return {name: tuple(map(_component, parts)) for name, parts in document.items()}


def link_document(link: Link) -> dict[str, Any]:
    stored = vars(link) | {"components": components_document(link.components)}
    return {key: value for key, value in stored.items() if value}


def link_from(role: str, document: Any) -> Link:
    try:
        link = Link(**document | {"components": components_from(document.get("components", {}))})
        texts = (link.equipment, link.name, link.calibration, link.certificate, *link.fills.values())
        cells = (
            cell for entry in link.values.values() for cell in (entry.values() if isinstance(entry, dict) else [entry])
        )
        if not all(isinstance(text, str) for text in texts) or not all(type(c) in (str, int, float) for c in cells):
            raise ValueError
    except (TypeError, ValueError, AttributeError):
        raise InputError(Problem(f"links.{role}", "is damaged; remove it, and pick the equipment again")) from None
    return link
