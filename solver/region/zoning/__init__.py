"""Hazard zones: a map's classes as polygons."""
