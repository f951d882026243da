"""Site data: boreholes, piezometers and scattered points, and the surfaces that pass through them."""
