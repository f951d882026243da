"""The one interface to rasters, vectors and coordinate systems, and its adapter for use outside QGIS."""
