"""Users' text files: decoding them, and checking TOML against a schema."""
