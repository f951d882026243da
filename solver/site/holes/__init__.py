"""What boreholes, piezometers and points share: their tables, and their places on the DEM."""
