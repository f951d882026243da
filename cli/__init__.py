"""The command line: a command for each declared analysis, and two of its own. Nothing in here imports Qt or QGIS."""
