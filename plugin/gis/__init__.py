"""The solver's interface to rasters, vectors and coordinate systems, served by QGIS."""
