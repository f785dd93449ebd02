"""Unpacks a zip app into the cache. It builds on the writer, and starts at main.py."""
