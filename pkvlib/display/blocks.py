"""A report is a list of blocks: JSON objects with a `kind`, which executed notebooks carry as outputs."""

from typing import Any

from pkvlib.model import Status

MIME = "application/vnd.pkvlib.block+json"

Block = dict[str, Any]

STATUS_WORDS = {
    Status.BREACHED: "verletzt",
    Status.WARNING: "Hinweis",
    Status.NOT_CHECKED: "nicht geprüft",
    Status.MET: "erfüllt",
}
