"""Questions beyond one design: what would help, what if a value changes, and what each rate costs."""
