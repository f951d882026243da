"""The glue to QGIS: the entry class, Processing, tasks, layers and project storage."""
