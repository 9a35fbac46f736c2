"""Running typst. Users' text reaches a template as JSON data, never as markup."""

import json
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import typst

from workbench.certificates.certificate import CertificateError
from workbench.shipped import RESOURCES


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


def typeset(
    template: str, content: Mapping[str, Any], files: Mapping[str, bytes], texts: Mapping[str, str], kind: str = "pdf"
) -> bytes:
    """Typst's own fonts cover Latin, Greek and Cyrillic; the system's are searched only for other scripts.

    `texts` are the user's by label, to say where a character stands that no font has.
    """
    options: dict[str, Any] = {"pdf_standards": "a-3b", "pdf_tags": False} if kind == "pdf" else {"ppi": 300}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for path in (RESOURCES / "certificate").glob("*.typ"):
            shutil.copyfile(path, folder / path.name)
        (folder / "content.json").write_text(json.dumps(content, ensure_ascii=False), "utf-8", "replace")
        for name, file in files.items():
            (folder / name).write_bytes(file)
        for system_fonts in (False, True):
            try:
                compiler = typst.Compiler(folder / template, root=folder, font_paths=_fonts(system_fonts))
                made: bytes = compiler.compile(format=kind, **options)  # type: ignore[assignment, arg-type]
                return made
            except typst.TypstError as error:
                if not (character := _unprintable(error)):
                    raise CertificateError(f"The document cannot be typeset: {error.message}") from error
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    place = next((f" in {label}" for label, text in texts.items() if character in text), "")
    raise CertificateError(
        f"No font on this computer has the character “{character}” ({name}){place}. "
        "Install a font that has it and restart, or change the text."
    )
