"""Giving a table's columns their roles, and saying which they got."""
