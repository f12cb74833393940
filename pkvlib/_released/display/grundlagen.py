"""Now in pkvlib.wording.grundlagen."""

from pkvlib.wording.grundlagen import ZUSCHLAGSARTEN, outside_kvav, per_benefit

__all__ = ["ZUSCHLAGSARTEN", "outside_kvav", "per_benefit"]
