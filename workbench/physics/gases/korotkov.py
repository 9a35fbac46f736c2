"""Korotkov 1973: a dilute gas of perfectly flexible or perfectly rough spheres, with κ = 4I/(mσ²) from 0 to ⅔.

Each function is a factor on `viscosity_scale`; for a conductivity, on that times k/m.
"""

import math

import numpy as np

from workbench.physics import BOLTZMANN, Real


def viscosity_scale(molecule: float, kelvin: Real, diameter: Real) -> Real:
    return np.sqrt(molecule * BOLTZMANN * kelvin / math.pi) / diameter**2


def shear(kappa: Real) -> Real:
    return 5 * (kappa + 1) ** 2 * (10 * kappa + 3) / (8 * np.polyval([35, 33, 6], kappa))


def bulk(kappa: Real) -> Real:
    return (kappa + 1) ** 2 / (32 * kappa)


def flexible(kappa: Real) -> Real:
    return 9 * (kappa + 1) ** 2 * np.polyval([3117, 1702, 201], kappa) / (16 * np.polyval([2771, 2514, 699, 60], kappa))


def rough(kappa: Real) -> Real:
    above, below = [2000, 9490, 13449, 7336, 1121], [1360, 3626, 3673, 2560, 969, 116]
    return 3 * (kappa + 1) ** 2 * np.polyval(above, kappa) / (16 * np.polyval(below, kappa))
