"""The controller of the Calculator page."""
