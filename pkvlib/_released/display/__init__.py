"""Forwarders for pkvlib.display."""
