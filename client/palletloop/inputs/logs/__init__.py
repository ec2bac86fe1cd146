"""Reads a downtime log: one row a stop."""
