"""Seismic fragility from thousands of OpenSees analyses."""
