"""Turns the stops that a log shows into a station's jams, breakdowns and uncertainty."""
