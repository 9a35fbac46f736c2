"""The lab's substances for the sublimation log: the shipped ones, and its own versions and additions."""

import re

from workbench.procedures.sublimation.recipe import read_recipe, shipped_recipes
from workbench.records.lab import Lab
from workbench.records.settings import read_setting, write_setting
from workbench.refusal import Refusal


def lab_recipes(lab: Lab) -> dict[str, str]:
    """Each substance's text, by name."""
    return shipped_recipes() | dict(read_setting(lab, "substances", {}))


def save_recipe(lab: Lab, text: str) -> str:
    """Store the text as its substance's next version, and return the substance's name."""
    try:
        name, known = read_recipe(text).name, lab_recipes(lab)
    except ValueError as error:
        raise Refusal(f"Not saved: {error}.") from error
    if text != known.get(name):
        version = read_recipe(known[name]).version + 1 if name in known else 1
        text = re.sub(r"""(?m)^\s*["']?version["']?\s*=.*$""", f"version = {version}", text, count=1)
        write_setting(lab, "substances", read_setting(lab, "substances", {}) | {name: text})
    return name
