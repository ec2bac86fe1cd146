"""Runs a search against the service, and measures what it found."""
