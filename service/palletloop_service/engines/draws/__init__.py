"""The random numbers that every engine reads, and the luck in them that the control variate takes out."""
