"""Runs every experiment of Hsiao (1994) again, and sets the printed values beside ours."""
