"""How far apart two calls are. Importing a library for this would add a twentieth to the time that `score` takes."""


def edits(one: str, other: str) -> int:
    """Counts the insertions, deletions, replacements and swaps of neighbours that turn one call into the other."""
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    while one and other and one[-1] == other[-1]:
        one, other = one[:-1], other[:-1]
    if len(one) < 2 and len(other) < 2:
        return max(len(one), len(other))
    before: list[int] = []
    above = list(range(len(other) + 1))
    for i, letter in enumerate(one):
        row = [i + 1]
        for j, theirs in enumerate(other):
            cost = min(above[j + 1] + 1, row[j] + 1, above[j] + (letter != theirs))
            if i and j and letter == other[j - 1] and theirs == one[i - 1]:
                cost = min(cost, before[j - 1] + 1)
            row.append(cost)
        before, above = above, row
    return above[-1]
