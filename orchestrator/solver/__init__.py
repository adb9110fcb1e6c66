"""Everything that OpenSees does.

`run`, `presets`, `script`, `script_capacities`, `pushover_curve` and `histories` are safe to import
anywhere. The other modules load OpenSees, and belong in the solver process.
"""
