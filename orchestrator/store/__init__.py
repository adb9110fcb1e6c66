"""Results on disk. One process writes, and no file is ever changed in place."""
