"""A storm from a table of rain."""
