"""The command line: one module for each command. Nothing in here imports Qt or QGIS."""
