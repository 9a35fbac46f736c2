"""`workbench convert`."""

import sys
from argparse import Namespace

from workbench.metrology.notation import parse_quantity
from workbench.metrology.rounding import plain, significant
from workbench.physics.engler import CONVERSIONS, caution
from workbench.physics.scales import SCALES, Scales
from workbench.procedures.fields import Choice
from workbench.refusal import Refusal


def convert(options: Namespace) -> int:
    scale = Choice("scale", "Scale", options={name: name for name in SCALES})
    method = Choice("method", "Method", options={name: name for name in CONVERSIONS})
    argument = "FROM"
    try:
        source = scale.read(options.source)
        argument = "TO"
        target = scale.read(options.target)
        argument = "--method"
        conversion = CONVERSIONS[method.read(options.method)]
        argument = "--saybolt-temperature"
        scales = Scales(conversion, parse_quantity(options.saybolt_temperature, "°F"))
        argument = "VALUE"
        value = parse_quantity(options.value, SCALES[source][1])
        converted = float(scales.reading(scales.viscosity(value, source), target))
    except ValueError as error:
        raise Refusal(f"{argument}: {error}") from error
    notes = [f"Saybolt Universal at {plain(scales.fahrenheit)} °F"] * ("sus" in (source, target))
    if "engler" in (source, target):
        notes.append(f"method {conversion.name}")
        if doubt := caution(conversion, value if source == "engler" else converted):
            print(f"workbench: {doubt}", file=sys.stderr)
    print(significant(converted, 6), target, *([f"({'; '.join(notes)})"] if notes else []))
    return 0
