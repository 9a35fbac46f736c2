"""Every case, by subject."""

from importlib import import_module

from workbench.validation.case import Case

# Each with its module in this package.
SUBJECTS = {
    "Uncertainty": "gum",
    "Engler": "engler",
    "Capillary": "capillary",
    "Hydrometer and sublimation": "hydrometer",
    "Oils": "oils",
    "Gases": "gases",
}


def all_cases() -> list[tuple[str, Case]]:
    return [
        (subject, case)
        for subject, module in SUBJECTS.items()
        for case in import_module(f"{__package__}.{module}").cases()
    ]
