"""Everything that computes. Nothing in here imports Qt or QGIS."""
