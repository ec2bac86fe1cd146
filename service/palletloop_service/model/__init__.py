"""Defines a line, a design, a run and their prices. Nothing here simulates."""
