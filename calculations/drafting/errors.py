"""Drafting that cannot run."""


class FormulaError(Exception):
    def __init__(self, cause: str, mend: str, position: int = 0) -> None:
        super().__init__(f"{cause} {mend}")
        self.cause = cause
        self.mend = mend
        self.position = position
        """Characters from the start of the formula."""
