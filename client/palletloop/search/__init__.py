"""The searches. They ask for scores and are told them, and know nothing of HTTP, files or the terminal."""
