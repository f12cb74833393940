"""Benchmarks, each run as `python -m benchmarks.NAME`. Each prints its figures beside its baseline."""
