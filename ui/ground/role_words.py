"""What the user calls each role of a table."""

from __future__ import annotations

from ..compat import tr
from .quantities import material_quantities

RARE = frozenset(
    (
        *("thickness", "tip", "tip_level", "bottom", "casing", "stickup", "start", "end", "year", "month", "minute"),
        *("order", "part", "step", "saturated_unit_weight", "undrained_gradient", "undrained_datum", "ru"),
        *("specific_gravity", "void_ratio", "degree_of_saturation", "conductivity", "diffusivity", "side"),
    )
)
"""These are out of sight until they are used, asked about or asked for."""


def role_label(role: str) -> str:
    labels = {
        **{key: quantity.label for key, quantity in material_quantities().items()},
        "name": tr("Name"),
        "impenetrable": tr("Hard"),
        "hole": tr("Name"),
        "x": tr("East (x)"),
        "y": tr("North (y)"),
        "level": tr("Ground level"),
        "interval_hole": tr("Hole"),
        "top": tr("From"),
        "base": tr("To"),
        "thickness": tr("Thickness"),
        "stratum": tr("Stratum"),
        "reading_hole": tr("Piezometer"),
        "date": tr("Date"),
        "depth": tr("Water depth"),
        "below_casing": tr("or depth below casing"),
        "height": tr("or height above ground"),
        "above_tip": tr("or height above tip"),
        "head": tr("or water elevation"),
        "pressure": tr("or pore pressure"),
        "tip": tr("Tip depth"),
        "tip_level": tr("Tip level"),
        "bottom": tr("Well depth"),
        "casing": tr("Casing level"),
        "stickup": tr("Casing stickup"),
        "rain": tr("Rain"),
        "time": tr("Time"),
        "duration": tr("Duration"),
        "start": tr("Start"),
        "end": tr("End"),
        "year": tr("Year"),
        "month": tr("Month"),
        "minute": tr("Minute"),
        "order": tr("Order"),
        "part": tr("Part"),
        "step": tr("Step"),
        "distance": tr("Distance"),
        "slope_distance": tr("or distance along slope"),
        "side": tr("Side"),
        "elevation": tr("Elevation"),
    }
    return labels.get(role, role)
