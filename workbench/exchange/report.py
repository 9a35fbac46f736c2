"""An Evaluation as JSON, and as plain text."""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from workbench.metrology.budget import Result
from workbench.metrology.decision import RULES
from workbench.procedures.budget_table import budget_table
from workbench.procedures.evaluation import STATUS_WORDS, VERDICT_WORDS, Axis, Evaluation, Plot, Series, Table, series


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None


def _result(result: Result) -> dict[str, Any]:
    uncertain = result.u is not None
    return {
        "label": result.label,
        "value": result.value,
        "unit": result.unit,
        "u": result.u,
        "dof": _finite(result.dof),
        "k": result.k if uncertain else None,
        "U": result.expanded if uncertain else None,
        "text": result.text,
        "budget": [asdict(line) | {"dof": _finite(line.dof)} for line in result.budget],
    }


def _table(table: Table) -> dict[str, Any]:
    columns = [{"label": c.label, "unit": c.unit, "values": c.values} for c in table.columns]
    return {"title": table.title, "columns": columns, "note": table.note}


def report_json(evaluation: Evaluation) -> dict[str, Any]:
    conformity = evaluation.conformity
    return {
        "procedure": evaluation.procedure,
        "verdict": evaluation.verdict,
        "conformity": conformity
        and {"specification": conformity.specification, "rule": conformity.rule, "probability": conformity.probability},
        "results": {result.name: _result(result) for result in evaluation.results},
        "checks": [asdict(check) for check in evaluation.checks],
        "remarks": evaluation.remarks,
        "tables": [_table(table) for table in evaluation.tables],
    }


def evaluation_document(evaluation: Evaluation) -> dict[str, Any]:
    """All of it, as it is kept with an issued certificate."""
    plots = json.loads(
        json.dumps(evaluation.plots, default=lambda part: getattr(part, "tolist", partial(vars, part))())
    )
    return report_json(evaluation) | {
        "inputs": evaluation.inputs,
        "readings": _table(evaluation.readings),
        "plots": plots,
    }


def plots_from(document: dict[str, Any]) -> list[Plot]:
    """Those of a stored Evaluation."""

    def stored(line: dict[str, Any]) -> Series:
        shares = line["shares"] and {name: np.array(share) for name, share in line["shares"].items()}
        return replace(series(*(line[key] for key in ("label", "style", "x", "y", "error"))), shares=shares)

    return [
        Plot(plot["title"], axis_from(plot["x"]), axis_from(plot["y"]), tuple(map(stored, plot["series"])))
        for plot in document["plots"]
    ]


def axis_from(stored: dict[str, Any]) -> Axis:
    return replace(Axis(**stored), names=tuple(stored["names"]))


def conformity_sentence(evaluation: Evaluation) -> str:
    conformity = evaluation.conformity
    if conformity is None:
        return ""
    if evaluation.verdict == "none":
        return f"Specification: {conformity.specification}. A check has failed, so conformity is not stated."
    return (
        f"Specification: {conformity.specification}. Decision rule: {RULES[conformity.rule]}. "
        f"Probability of conformity: {conformity.probability_text}."
    )


def _table_lines(table: Table) -> Iterator[str]:
    rows = [[column.heading for column in table.columns], *table.text_rows()]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    aligned = [str.rjust if column.numeric else str.ljust for column in table.columns]
    yield f"\n{table.title}"
    for row in rows:
        cells = (align(cell, width) for align, cell, width in zip(aligned, row, widths, strict=True))
        yield f"  {'  '.join(cells)}".rstrip()
    if table.note:
        yield f"  {table.note}"


def report_text(evaluation: Evaluation) -> str:
    lines = [f"{r.label}: {r.text}" + (f" ({r.coverage_text})" if r.u else "") for r in evaluation.results]
    lines += evaluation.remarks
    if evaluation.conformity:
        lines.append(f"{VERDICT_WORDS[evaluation.verdict]}. {conformity_sentence(evaluation)}")
    if evaluation.checks:
        lines.append("\nChecks")
        lines += [f"  {STATUS_WORDS[c.status]:8} {c.name}: {c.message}" for c in evaluation.checks]
    excluded = [evaluation.readings] if evaluation.has_exclusions else []
    for table in (*(budget_table(r) for r in evaluation.results if r.budget), *evaluation.tables, *excluded):
        lines += _table_lines(table)
    return "\n".join(lines)
