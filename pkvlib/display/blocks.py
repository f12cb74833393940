"""A report is a list of blocks: JSON objects with a `kind`, which executed notebooks carry as outputs."""

from typing import Any

from pkvlib._released import keep_released_names

MIME = "application/vnd.pkvlib.block+json"

Block = dict[str, Any]

keep_released_names(__name__)
