"""Union-find. SciPy's is slower, and importing it would take longer than a small solve does."""


class DisjointSets:
    """Sets of whole numbers, each alone until it is joined. The least member of a set is its leader."""

    def __init__(self) -> None:
        self._above: dict[int, int] = {}

    def leader(self, member: int) -> int:
        """The least member of the set that holds `member`."""
        above = self._above
        while member in above:
            parent = above[member]
            above[member] = member = above.get(parent, parent)
        return member

    def join(self, one: int, other: int) -> bool:
        """Unite the sets of two members, and tell whether they were apart."""
        one, other = self.leader(one), self.leader(other)
        if one < other:
            self._above[other] = one
        elif other < one:
            self._above[one] = other
        return one != other
