"""Surfaces through scattered values."""
