"""From the stops that a log shows to a station's jams, breakdowns and uncertainty."""
