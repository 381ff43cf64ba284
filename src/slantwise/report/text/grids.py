"""Traveltime grids in words: on a well's page, in the overview and in the terminal."""

import math

from slantwise.store.columns import Row

# The other frequencies at which a sample of nodes is computed again, as multiples of the grid's own.
FREQUENCY_FACTORS = {"lower": 3 / 4, "higher": 4 / 3}
_MOST_NAMED = 3


def grid_headlines(rows: list[Row]) -> list[str]:
    """Summarise the rows of `grids` for all wells, and give the first few causes of failure."""
    lines = []
    for name in dict.fromkeys(row["grid"] for row in rows):
        own = [row for row in rows if row["grid"] == name]
        made = [row for row in own if row["status"] == "ok"]
        line = f"Traveltime grids ({name}): {len(made):,} of {len(own):,} made"
        if made:
            folders, datums = ({value(row) for row in made} for value in (folder_of, lambda row: row["datum"]))
            line += f", in {folders.pop() if len(folders) == 1 else 'grids'}/."
            line += f" Depths count from {datums.pop() if len(datums) == 1 else 'the datum of each well'}"
            if any(row["message"] for row in made):
                line += ". The well's page says what they assume"
        lines.append(f"{line}.")
    causes = [f"{own[0]['well']}, grid {own[0]['grid']}, {text}" for own, text in failures(rows)]
    if more := len(causes[_MOST_NAMED:]):
        causes[_MOST_NAMED:] = [f"{more:,} more like these are in the table `grids`."]
    return lines + causes


def folder_of(row: Row) -> str:
    """Return the folder of a grid's files, from the results folder."""
    return str(row["path"].rpartition("/")[0])


def failures(rows: list[Row]) -> list[tuple[list[Row], str]]:
    """Group the failed rows by well, grid and cause. Each group comes with a text that names its stations and cause."""
    groups: dict[tuple[str, str, str], list[Row]] = {}
    for row in rows:
        if row["status"] != "ok":
            groups.setdefault((row["well"], row["grid"], row["message"]), []).append(row)
    return [(own, f"{_subject(own)}: {own[0]['message']}") for own in groups.values()]


def _subject(rows: list[Row]) -> str:
    waves, names = (list(dict.fromkeys(row[key] for row in rows if row[key])) for key in ("wave", "station"))
    stations = f"{len(names):,} stations" if len(names) > _MOST_NAMED else ", ".join(names)
    return " and ".join(waves) + (f" at {stations}" if names else "")


def what_it_rests_on(row: Row) -> str:
    """Say how one grid's times compare with rays, and how far they move with the frequency."""
    sentences = []
    if row["method"] == "waveform":
        sentences += [
            f"At nine nodes in ten the wave is within {1e3 * row['ray_difference_s']:.2f} ms of the ray.",
            f"{row['filled_share']:.1%} of the nodes have no pulse of their own, and take the ray's time with the "
            f"delay of the nodes around. At {row['distorted_share']:.1%} the pulse is distorted.",
        ]
    shifts = {factor: row[f"{name}_frequency_shift_s"] for name, factor in FREQUENCY_FACTORS.items()}
    moves = [
        f"{1e3 * shift:.2f} ms or less at {factor * row['frequency_hz']:.3g} Hz"
        for factor, shift in shifts.items()
        if not math.isnan(shift)
    ]
    if moves:
        largest = f"The largest move is {1e3 * row['largest_frequency_shift_s']:.2f} ms."
        sentences.append(f"In a sample of nodes, nine in ten move by {', and by '.join(moves)}. {largest}")
    return " ".join(sentences)
