"""Forwarders for pkvlib.sav."""
