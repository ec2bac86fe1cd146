"""Each takes a connection and a scenario, and gives a typed result. None reads or writes a file."""
