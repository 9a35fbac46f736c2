"""A certificate as PDF, typeset by typst. Users' text reaches the template as JSON data, never as markup."""

import json
import re
import shutil
import tempfile
import unicodedata
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import typst

from workbench import __version__
from workbench.certificates.certificate import RULE_STATEMENTS, Certificate, CertificateError
from workbench.certificates.dcc import render_dcc
from workbench.certificates.plot_layout import plot_layout
from workbench.exchange.job_file import ATTACHED_AS, job_text
from workbench.exchange.report import conformity_sentence
from workbench.procedures.budget_table import budget_table
from workbench.procedures.evaluation import EXCLUDED_BECAUSE, STATUS_WORDS, VERDICT_WORDS, Table
from workbench.procedures.fields import Field, Group
from workbench.procedures.job import Job
from workbench.shipped import RESOURCES

_PAGE_CHARACTERS = 112  # about what a line of a table holds
_BLOCK_ROWS = 40
_UNSTATED = (Group.LIMITS, Group.TABLES, Group.OWN_WIDGET)
MOST_READINGS = 1000  # printed in full


def table_layout(table: Table) -> dict[str, Any]:
    """A long narrow table is folded into blocks side by side, each to be read downwards."""
    rows, headings = table.text_rows(), [column.heading for column in table.columns]
    words = [max(heading.split() or [""], key=len) for heading in headings]
    widths = [min(max(map(len, cells)), 40) + 3 for cells in zip(words, *rows, strict=True)]
    blocks = max(1, min(4, _PAGE_CHARACTERS // sum(widths), -(-len(rows) // 12)))
    parts = [rows]
    if blocks > 1:
        parts = []
        for start in range(0, len(rows), blocks * _BLOCK_ROWS):
            part = rows[start : start + blocks * _BLOCK_ROWS]
            height = -(-len(part) // blocks)
            part += [[""] * len(headings)] * (height * blocks - len(part))
            parts.append([[cell for row in part[line::height] for cell in row] for line in range(height)])
    return {
        "title": table.title,
        "headings": headings,
        "numeric": [column.numeric for column in table.columns],
        "widths": widths,
        "share": min(1.0, 1.7 * blocks * sum(widths) / _PAGE_CHARACTERS),
        "blocks": blocks,
        "long": len(rows) > 24,
        "parts": parts,
        "note": table.note,
    }


def _printable(readings: Table) -> Table:
    """Of a logger's thousands of readings, every n-th is printed, and every excluded one."""
    every = -(-readings.row_count // MOST_READINGS)
    if every == 1:
        return readings
    last = readings.columns[-1]
    excluded = [row for row, reason in enumerate(last.values) if reason] if last.label == EXCLUDED_BECAUSE else []
    rows = sorted({*range(0, readings.row_count, every), readings.row_count - 1, *excluded})
    columns = tuple(replace(column, values=tuple(column.values[row] for row in rows)) for column in readings.columns)
    return Table(readings.title, columns, f"One reading in {every} is printed. The attached job file has them all.")


def _is_stated(field: Field, job: Job) -> bool:
    """Whatever was entered and moves the result is stated; the budget shows the defaults."""
    return field.group is Group.MAIN or (field.group not in _UNSTATED and field.name in job.inputs)


def _content(certificate: Certificate) -> dict[str, Any]:
    evaluation, procedure, lab = certificate.evaluation, certificate.procedure, certificate.letterhead
    inputs, conformity = evaluation.inputs, evaluation.conformity
    shown = [field for field in procedure.inputs if field.name in inputs and _is_stated(field, certificate.job)]
    return {
        "paper": lab.paper,
        "lab": {"name": lab.name, "address": lab.address, "logo": bool(lab.logo)},
        "kind": procedure.document,
        "subject": procedure.title,
        "title": inputs.get("title", ""),
        "number": certificate.number,
        "draft": not certificate.issue,
        "notices": certificate.notices(),
        "dcc": procedure.document == "Calibration certificate",
        "software": f"Calibration Workbench {__version__}",
        "identification": certificate.identification(),
        "adjustment": certificate.adjustment(),
        "results_heading": "Results as left" if "adjustment" in inputs else "Results",
        "results": [(result.label, result.text, result.coverage_text) for result in evaluation.results],
        "failed": [check.message for check in evaluation.checks if check.status == "failed"],
        "remarks": certificate.remarks(),
        "statements": certificate.statements(),
        "conformity": conformity
        and {
            "verdict": VERDICT_WORDS[evaluation.verdict],
            "text": f"{conformity_sentence(evaluation)} {RULE_STATEMENTS[conformity.rule]}",
        },
        "signatures": certificate.signatures(),
        "method": vars(procedure.method),
        "inputs": [(field.label, inputs[field.name]) for field in shown],
        "circumstances": certificate.circumstances(),
        "checks": [(STATUS_WORDS[check.status], check.message) for check in evaluation.checks],
        "readings": table_layout(_printable(evaluation.readings)) if evaluation.readings.row_count else None,
        "plots": [plot_layout(plot) for plot in evaluation.plots],
        "tables": [table_layout(table) for table in evaluation.tables],
        "budgets": [table_layout(budget_table(result)) for result in evaluation.results if result.budget],
    }


@cache
def _fonts(system: bool) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=system)


def _unprintable(error: typst.TypstError) -> str:
    """Typst quotes the text for which it has no glyph, with Rust's escapes."""
    quoted = re.search(r'"((?:[^"\\]|\\.)+)"', error.message)
    if not quoted or not re.search("could not be displayed|codepoint", error.message):
        return ""
    text = re.sub(r"\\u\{(\w+)\}", lambda code: chr(int(code[1], 16)), quoted[1])
    return text[0]


def _typeset(folder: Path, system_fonts: bool) -> bytes:
    compiler = typst.Compiler(folder / "certificate.typ", root=folder, font_paths=_fonts(system_fonts))
    pdf = compiler.compile(format="pdf", pdf_standards="a-3b", pdf_tags=False)
    assert isinstance(pdf, bytes)
    return pdf


def render_pdf(certificate: Certificate) -> bytes:
    """Typst's own fonts cover Latin, Greek and Cyrillic; the system's are searched only for other scripts."""
    content = _content(certificate)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for template in (RESOURCES / "certificate").glob("*.typ"):
            shutil.copyfile(template, folder / template.name)
        (folder / "content.json").write_text(json.dumps(content, ensure_ascii=False), "utf-8", "replace")
        (folder / ATTACHED_AS).write_text(job_text(certificate.job), "utf-8", "replace")
        if content["dcc"]:
            (folder / "dcc.xml").write_bytes(render_dcc(certificate))
        (folder / "logo.png").write_bytes(certificate.letterhead.logo)
        for system_fonts in (False, True):
            try:
                return _typeset(folder, system_fonts)
            except typst.TypstError as error:
                if not (character := _unprintable(error)):
                    raise CertificateError(f"The certificate cannot be typeset: {error.message}") from error
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    fields = certificate.procedure.fields
    places = [fields[key].label for key, text in certificate.evaluation.inputs.items() if character in text]
    raise CertificateError(
        f"No font on this computer has the character “{character}” ({name})"
        f"{f' in {places[0]}' if places else ''}. Install a font that has it and restart, or change the text."
    )
