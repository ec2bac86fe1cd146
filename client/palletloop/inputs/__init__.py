"""Reads what people write: scenario files, station tables, and numbers with units."""
