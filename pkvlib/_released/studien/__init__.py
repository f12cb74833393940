"""Forwarders for pkvlib.studien."""
