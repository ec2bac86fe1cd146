"""The types that every other package speaks in. They reach no file and no service."""
