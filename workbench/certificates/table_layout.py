"""A Table as the template takes it."""

from typing import Any

from workbench.procedures.evaluation import Table

_PAGE_CHARACTERS = 112  # about what a line of a table holds
_BLOCK_ROWS = 40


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
        "long": table.for_the_bench or len(rows) > 24,
        "parts": parts,
        "note": table.note,
    }
