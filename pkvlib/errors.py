"""The one error that users are meant to see."""


class InputError(ValueError):
    """Bad input. The message names the place and the fix, and is shown without a traceback."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of the stack."""
        return [f"InputError: {self}"]
