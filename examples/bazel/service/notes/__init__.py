"""A service with metadata, a command and migrations."""
