"""The table of materials."""
