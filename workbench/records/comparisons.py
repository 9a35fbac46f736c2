"""The lab's saved comparisons, and the curves that its records give."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
from sqlalchemy import Row, select

from workbench.comparison.curves import YEAR, Comparison, Curve, curve_of, curves_of, packed, unpacked
from workbench.comparison.drift import as_year
from workbench.exchange.report import plots_from
from workbench.procedures.equipment import KINDS
from workbench.procedures.evaluation import Axis, Series
from workbench.procedures.reading import read_inputs
from workbench.records.audit import now
from workbench.records.errors import LabError
from workbench.records.lab import Lab
from workbench.records.register import equipment_name, list_calibrations, list_equipment
from workbench.records.schema import certificates, comparisons


def save_comparison(lab: Lab, key: str, comparison: Comparison) -> None:
    name = comparison.name or (comparison.curves[0].kind if comparison.curves else "Empty")
    with lab.recording() as ledger:
        ledger.put(comparisons, key, name=name, updated=now(), content=packed(comparison))


def load_comparison(lab: Lab, key: str) -> Comparison:
    with lab.reading() as connection:
        content = connection.scalar(select(comparisons.c.content).where(comparisons.c.id == key))
    return unpacked(content) if content else Comparison()


def list_comparisons(lab: Lab) -> list[Row[Any]]:
    with lab.reading() as connection:
        return list(connection.execute(select(*comparisons.c[:3]).order_by(comparisons.c.updated.desc())))


def _evaluation(lab: Lab, key: str) -> tuple[str, dict[str, Any]]:
    """As issued; nothing is recalculated. Empty for a certificate from elsewhere."""
    with lab.reading() as connection:
        row = connection.execute(
            select(certificates.c.number, certificates.c.evaluation).where(certificates.c.id == key)
        ).first()
    return (row.number, json.loads(row.evaluation)) if row else ("", {})


def curves_in_certificate(lab: Lab, key: str) -> list[Curve]:
    number, stored = _evaluation(lab, key)
    return [curve for plot in plots_from(stored) for curve in curves_of(plot, number, key)]


def history_of(lab: Lab, equipment_id: str) -> Curve:
    """Its main value over its certificates, except those replaced or withdrawn, with the latest one's limits."""
    (item,) = list_equipment(lab, id=equipment_id)
    fields, name = KINDS[item.kind].fields, KINDS[item.kind].trend
    found = [
        each for each in list_calibrations(lab, item.id) if each.state in ("valid", "failed") and name in each.values
    ]
    found = [
        each for each in found if each.values.get("low") == found[-1].values.get("low")
    ]  # one point of a thermometer
    if not found:
        raise LabError(f"{equipment_name(item)} has no certificate with a value to follow.")
    sources = [read_inputs(fields, each.values).sources[name] for each in found]
    stored = [_evaluation(lab, each.id)[1] for each in found]
    factors = [each.get("results", {}).get(name, {}).get("k") or 2.0 for each in stored]
    shares: dict[str, Any] = {}
    for place, (each, k) in enumerate(zip(found, factors, strict=True)):
        for part in each.components.get(name, ()):
            shares.setdefault(part.id, np.zeros(len(found)))[place] = k * part.u
    years, values, u = np.transpose([(as_year(each.day), s.value, s.u) for each, s in zip(found, sources, strict=True)])
    line = Series(equipment_name(item), "points", years, values, u * factors, shares)
    limits = (stored[-1].get("inputs", {}).get(f"{end}_limit", "").partition(" ")[0] for end in ("lower", "upper"))
    low, high = (float(limit) if limit else None for limit in limits)
    return replace(curve_of(YEAR, Axis(fields[name].label, fields[name].unit), line), limits=(low, high))
