"""Reinforced-concrete frames as data, in m, kN, MPa and rad."""
