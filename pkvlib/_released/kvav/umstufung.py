"""Renamed within pkvlib.kvav.umstufung."""

from pkvlib.kvav.umstufung import im_alter as je_vertrag

__all__ = ["je_vertrag"]
