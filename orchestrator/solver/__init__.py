"""Everything that OpenSees does.

`run` and `script` hold plain values and are safe to import anywhere. The other modules load
OpenSees, and belong in the solver process.
"""
