"""Every procedure by name. A procedure's module is imported when it is first used."""

from importlib import import_module

import numpy as np

from workbench.procedures.evaluation import Evaluation
from workbench.procedures.fields import nearest
from workbench.procedures.job import InputError, Job, Problem
from workbench.procedures.procedure import Procedure
from workbench.procedures.reading import read_job

# Name: the tab that shows it, and its module in this package. In the order of the window.
REGISTRY = {
    "engler-water-number": ("Engler", "engler.water_number"),
    "engler-viscosity": ("Engler", "engler.viscosity"),
    "engler-specific-viscosity": ("Engler", "engler.specific_viscosity"),
    "engler-methods": ("Engler", "engler.methods"),
    "engler-table": ("Engler", "engler.table"),
    "capillary-viscosity": ("Capillary", "capillary.viscosity"),
    "capillary-calibration": ("Capillary", "capillary.calibration"),
    "capillary-absolute": ("Capillary", "capillary.absolute"),
    "capillary-size": ("Capillary", "capillary.size"),
    "capillary-water": ("Capillary", "capillary.water"),
    "capillary-comparison": ("Capillary", "capillary.comparison"),
    "hydrometer-density": ("Hydrometer", "hydrometer.density"),
    "hydrometer-load": ("Hydrometer", "hydrometer.load"),
    "hydrometer-calibration": ("Hydrometer", "hydrometer.calibration"),
    "hydrometer-stem": ("Hydrometer", "hydrometer.stem"),
    "sublimation": ("Sublimation", "sublimation.log"),
    "oil-blend": ("Oils", "oils.blend"),
    "oil-temperature": ("Oils", "oils.temperature"),
    "gas-viscosity": ("Gases", "gases.viscosity"),
    "gas-dense": ("Gases", "gases.dense"),
    "gas-liquid": ("Gases", "gases.liquid"),
    "gas-spheres": ("Gases", "gases.spheres"),
    "gas-state": ("Gases", "gases.state"),
    "gas-transpiration": ("Gases", "gases.transpiration"),
    "gas-constants": ("Gases", "gases.constants"),
}


def find_procedure(name: str) -> Procedure:
    if name not in REGISTRY:
        raise InputError(Problem("procedure", f"“{name}” is unknown{nearest(name, REGISTRY)}"))
    procedure: Procedure = import_module(f"{__package__}.{REGISTRY[name][1]}").PROCEDURE
    return procedure


def evaluate(job: Job) -> Evaluation:
    """The one way from a job to its Evaluation. Raises InputError."""
    procedure = find_procedure(job.procedure)
    sheet = read_job(procedure, job)
    try:
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            return procedure.compute(sheet)
    except ArithmeticError as error:
        message = f"together they give no finite result; check their sizes and units ({error})"
        raise InputError(Problem("inputs", message, "Inputs")) from error
