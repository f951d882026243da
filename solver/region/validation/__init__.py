"""Scoring and calibrating a map against mapped landslides."""
