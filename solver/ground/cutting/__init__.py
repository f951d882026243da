"""The second cut: a section along a line on the map, or on a surveyed profile."""
