"""Rewrites the parts of these pages that come from the code. Run it with `make docs`."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from slantwise import limits
from slantwise.config import Config, Section
from slantwise.formats.config_file import MOST_VALUES
from slantwise.logs.curve_choice.mnemonics import MNEMONICS
from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.results.publishing import PUBLISHED
from slantwise.tables import PAIR, TABLES, Column, Table
from slantwise.units import unit_names

_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(header: str, rows: Iterable[Iterable[str]]) -> str:
    lines = [header.split(", "), ["---"] * len(header.split(", ")), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def parts_of(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def config(section: type[Section] = Config, path: str = "") -> str:
    rows, below = [], []
    for key, field in section.model_fields.items():
        parts = list(parts_of(field.annotation))
        inner = next((part for part in parts if isinstance(part, type) and issubclass(part, Section)), None)
        choices = [f"`{word}`" for part in parts if get_origin(part) is Literal for word in get_args(part)]
        methods = [method for method, keys in section.method_keys.items() if key in keys]
        default = section.method_keys[methods[0]][key] if methods else field.get_default(call_default_factory=not inner)
        shown = (
            "" if inner or field.is_required() or default in (None, {}, []) else json.dumps(default).replace('"', "")
        )
        meaning = f"{field.description}" + f" Takes {', '.join(choices)}." * bool(choices)
        meaning += f" For method {' or '.join(f'`{method}`' for method in methods)}." * bool(methods)
        rows.append([f"`{key}`", f"`{shown}`" if shown else "required" * field.is_required(), meaning])
        if inner:
            step = ".NAME" if get_origin(field.annotation) is dict else ""
            below.append(config(inner, f"{path}.{key}{step}".lstrip(".")))
    title = f"`{path}`" if path else "Top level"
    return "\n".join([f"## {title}\n", table("Key, Default, Meaning", rows), *below])


def tables() -> str:
    """Describe each column once. A later table that has the same column points to the first."""

    def listing(columns: Iterable[Column]) -> str:
        alike: dict[str, list[str]] = {}
        for column in columns:
            alike.setdefault(column.meaning, []).append(f"`{column.name}`")
        return table("Column, Meaning", ([", ".join(names), meaning] for meaning, names in alike.items()))

    sections, first_in = ["## The pair columns\n", listing(PAIR)], dict.fromkeys(PAIR, "")
    earlier = {"": Table("", PAIR)}
    for name, (row, columns) in TABLES.items():
        own, known = [column for column in columns if column not in first_in], []
        for other, others in reversed(earlier.items()):
            if len(others.columns) > 5 and set(others.columns) <= set(columns):
                known.append(f"all columns of `{other}`" if other else "the pair columns")
                columns = [column for column in columns if column not in others.columns]
        by_table: dict[str, list[str]] = {}
        for column in (column for column in columns if column in first_in):
            by_table.setdefault(first_in[column], []).append(f"`{column.name}`")
        known += [", ".join(names) + f" as in `{other}`" * bool(other) for other, names in by_table.items()]
        first_in |= dict.fromkeys(own, name)
        earlier[name] = TABLES[name]
        sections += [f"## `{name}`\n", f"A row is {row}. It has {'; '.join(known)}; and:\n", listing(own)]
    return "\n".join(sections)


def curves() -> str:
    rows = ([f"`{role}`", " ".join(names), unit_names(role)] for role, names in MNEMONICS.items())
    return table("Key, Mnemonics (best first), Units", rows)


def sizes() -> str:
    return table(
        "What, Limit",
        {
            "A LAS or DLIS file, unpacked": f"{limits.LAS_BYTES >> 20:,} MiB, {limits.SAMPLES:,} rows, "
            f"{limits.LOG_LINES:,} lines, {limits.SETS_IN_A_FILE} data sets",
            "A log as CSV": f"{limits.CSV_LOG_BYTES >> 20} MiB, {limits.CSV_LOG_CELLS:,} cells",
            "A well sheet or side file": f"{limits.SHEET_BYTES >> 20} MiB, {limits.SHEET_ROWS:,} rows, "
            f"{limits.SHEET_CELLS:,} cells",
            "A line in any of those": f"{limits.LINE_BYTES:,} bytes",
            "A config": f"{limits.CONFIG_BYTES >> 20} MiB, {limits.STUDIES} studies, "
            f"{MOST_VALUES:,} values with its aliases written out",
            "A list or range": f"{limits.VALUES_IN_A_LIST:,} values, {limits.FREQUENCIES} frequencies",
            "A depth; an offset": f"{limits.DEPTH_M:,.0f} m; {limits.OFFSET_M:,.0f} m",
            "One study in one well": f"{limits.RAYS_PER_WELL:,} rays, {limits.WAVEFORMS_PER_WELL:,} waveforms, "
            f"{limits.BLOCKS:,} blocks, {limits.RAY_LAYER_ROWS:,} rows of `ray_layers`",
        }.items(),
    )


def graph() -> str:
    needs = {step: {parts.step for parts in rule.inputs} for step, rule in read_rules().items()}

    def ancestors(step: str) -> set[str]:
        return needs[step].union(*map(ancestors, needs[step]))

    direct = {step: sorted(own.difference(*map(ancestors, own))) for step, own in needs.items()}
    edges = "".join(f"    {before} --> {step}\n" for step, own in direct.items() for before in own)
    return f"```mermaid\nflowchart LR\n{edges}```\n"


def rules() -> str:
    def row(step: str, wildcards: frozenset[str], written: Iterable[str]) -> list[str]:
        subjects = " and ".join(sorted(wildcards - {"key"})) or "run"
        return [f"`{step}`", subjects, ", ".join(f"`{name}`" for name in written)]

    last = {"aggregate": ["TABLE.parquet", "summary.csv"], "report": PUBLISHED["report"]}
    rows = (row(step, rule.wildcards, rule.tables or last[step]) for step, rule in read_rules().items())
    return table("Rule, A job for each, Writes", rows)


def refreshed(page: str) -> str:
    makers = {maker.__name__: maker for maker in (config, tables, curves, sizes, graph, rules)}
    return _GENERATED.sub(lambda part: part[1] + makers[part[2]]() + part[3], page)


if __name__ == "__main__":
    for path in Path(__file__).parents[1].rglob("*.md"):
        path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
