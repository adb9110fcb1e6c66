"""A campaign: its file, its plan, the loop that drives it, and its summary."""
