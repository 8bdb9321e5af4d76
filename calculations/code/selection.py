"""Which text of the Code a check is judged by."""

from dataclasses import dataclass
from datetime import date

from calculations.code.register import Register
from calculations.code.text import CodeText


@dataclass(frozen=True)
class Selector:
    """At most one is set. With none, each row is judged by the text in force on its own Settlement Day."""

    as_of: date | None = None
    before: str = ""
    after: str = ""
    baseline: str = ""

    @property
    def by_row(self) -> bool:
        return self == Selector()

    def text(self, register: Register, today: date) -> CodeText:
        """The text that a paragraph's number is looked up in, and that judges undated rows."""
        if self.before:
            return register.before(self.before)
        if self.after:
            return register.after(self.after)
        if self.baseline:
            return register.baseline(self.baseline)
        return register.on(self.as_of or today)
