"""What both kinds of gates share: fresh variables, and the clauses made so far.

Variable 1 is always true, so the literals `TRUE` and `-TRUE` serve as constants.
"""

from collections.abc import Sequence

TRUE = 1


class Gates:
    """The circuit's inputs have the variables that follow `TRUE`, and the gates have those after them.

    Attributes:
        count: The highest variable in use.
        pending: The clauses that have been made and not yet taken.
    """

    def __init__(self, inputs: int) -> None:
        self.count = TRUE + inputs
        self.pending: list[Sequence[int]] = [(TRUE,)]

    def new(self) -> int:
        """A variable that is not yet in use."""
        self.count += 1
        return self.count

    def taken(self) -> list[Sequence[int]]:
        """The clauses made since the last call."""
        clauses = self.pending
        self.pending = []
        return clauses
