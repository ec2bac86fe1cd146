"""What a line, a design and a run are. Nothing here simulates."""
