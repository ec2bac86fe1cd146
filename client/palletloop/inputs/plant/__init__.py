"""Reads what a plant's workbook holds beside its table of stations, in the plant's words and units."""
