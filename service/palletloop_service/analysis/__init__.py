"""Turns what the engines count into the figures of an answer."""
