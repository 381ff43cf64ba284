"""Write a time-depth table as the text that Petrel and OpendTect import.

`depths` holds those of MD, TVDSS and TVD that are known, in that order and in metres. `times` are one-way, in s.
"""

import numpy as np

from slantwise.physics.medium import Array


def petrel_text(well: str, depths: dict[str, Array], times: Array, remarks: list[str]) -> str:
    """Format the table as Petrel's own checkshots, in which elevation and two-way time (ms) are negative downward."""
    first = next(iter(depths))
    columns = {"Z": -depths["TVDSS"]} if "TVDSS" in depths else {}
    columns |= {"TWT picked": -2000 * times} | ({} if first == "TVDSS" else {first: depths[first]})
    header = ["# Petrel checkshots format", "# Unit in depth: m", *(f"# {_one_line(line)}" for line in remarks)]
    header += ["VERSION 1", "BEGIN HEADER", *columns, "Well", "END HEADER"]
    name = _one_line(well).replace('"', "'")
    return "\n".join([*header, *(f'{row} "{name}"' for row in _rows(list(columns.values()), " ")), ""])


def opendtect_text(depths: dict[str, Array], times: Array, remarks: list[str]) -> str:
    """Format the table as OpendTect's depth/time model: depth and two-way time (ms)."""
    first = next(iter(depths))
    header = [*(f"# {_one_line(line)}" for line in remarks), f"# {first}(m)\tTWT(ms)"]
    return "\n".join([*header, *_rows([depths[first], 2000 * times], "\t"), ""])


def _rows(columns: list[Array], gap: str) -> list[str]:
    """Format the rows, leaving out any that rounds to the depth or the time of the one above."""
    values = np.column_stack(columns).round(3) + 0.0
    distinct = np.append(True, np.diff(values, axis=0).all(axis=1))
    layout = gap.join(["%.3f"] * len(columns))
    return [layout % tuple(row) for row in values[distinct].tolist()]


def _one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
