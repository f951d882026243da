"""Inputs that have a spread: their random draws, and the probability that a section fails."""
