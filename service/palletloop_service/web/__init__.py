"""The HTTP layer holds the Flask routes, the marshmallow schemas and the servers."""
