"""From the rows of a downtime log to the time that each stop took to clear."""
