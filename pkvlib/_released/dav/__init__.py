"""Forwarders for pkvlib.dav."""
