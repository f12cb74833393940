"""Forwarders for pkvlib.kvav."""
