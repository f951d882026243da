"""Readings of piezometers, and the surface through them."""
