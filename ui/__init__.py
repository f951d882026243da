"""Widgets, the section view and the map tools: data in, signals out."""
