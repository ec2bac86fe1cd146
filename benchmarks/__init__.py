"""Measurements, each run as `python -m benchmarks.NAME`. docs/reference/performance.md has the figures."""
