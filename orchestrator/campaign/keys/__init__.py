"""The keys of a campaign file, one module for each of its larger tables."""
