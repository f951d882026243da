"""Borehole logs, and the tops of layers through them."""
