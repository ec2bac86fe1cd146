"""Describes what the routes take and give. openapi.yaml is generated from these schemas."""
