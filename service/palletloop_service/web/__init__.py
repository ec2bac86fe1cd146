"""The HTTP layer: Flask routes, marshmallow schemas and the servers."""
