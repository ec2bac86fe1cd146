"""Draws the random numbers that every engine reads, and measures the luck in them for the control variate."""
