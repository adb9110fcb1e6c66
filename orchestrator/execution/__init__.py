"""Carrying out runs: the supervised solver process, and the places where it can live."""
