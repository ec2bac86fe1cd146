"""Reads a downtime log, which has one row for each stop or for each change of state."""
