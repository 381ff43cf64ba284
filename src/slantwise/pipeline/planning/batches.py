"""Puts wells in batches, and keeps them there while other wells come and go."""

from collections import Counter

# Starting a batch's jobs costs about as much as a dozen wells' work.
_FEWEST_IN_A_BATCH = 12
_BATCHES_WANTED = 3


def assign(wells: list[str], earlier: dict[str, int], most: int) -> dict[str, int]:
    """Give each well a batch of at most `most`. Wells keep their `earlier` one, and new wells fill the last first."""
    # A small collection is still spread over a few batches, so that a few cores have work.
    size = min(most, max(_FEWEST_IN_A_BATCH, -(-len(wells) // _BATCHES_WANTED)))
    batch_of = {well: earlier[well] for well in wells if well in earlier}
    members = Counter(batch_of.values())
    current = max(members, default=0)
    for well in (well for well in wells if well not in earlier):
        current += members[current] >= size
        batch_of[well] = current
        members[current] += 1
    return batch_of
