"""Rewrites the parts of the manual that come from the code. Run it with `make docs`."""

import inspect
import json
import pkgutil
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from slantwise import limits, warning_codes
from slantwise.config import Config, Section
from slantwise.formats.config_file import MOST_VALUES
from slantwise.logs.curve_choice.mnemonics import MNEMONICS
from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.results.publishing import PUBLISHED
from slantwise.tables import TABLES
from slantwise.units import unit_names

_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)

# A name that is listed here is promised to users for good. Paths count from `slantwise`.
PUBLIC = {
    "Logs and runs": ["read_log", "notebook.WellLog", "run", "notebook.Results"],
    "Layers and media": ["Layers", "Medium"],
    "Averages and compact models": ["backus", "moveout", "upscale", "window_length", "smooth", "compact"],
    "Ray tracing": ["trace", "shoot", "Rays", "first_arrivals", "arrival", "Arrival", "fit_medium", "Fit"],
    "Waves": [
        "physics.waveform.seismograms",
        "physics.picking.pick_first",
        "physics.picking.pick_peak",
        "physics.picking.Pick",
        "plane_waves",
        "PlaneWaves",
    ],
    "Traveltime grids": ["traveltime_grid", "TraveltimeGrid"],
    "Errors": ["errors.InputError", "errors.SetupError", "errors.RunError"],
}
PUBLIC_MEMBERS = {
    "Layers": "base edges isotropic vti between then",
    "Medium": "vp vs epsilon delta gamma nmo_velocity nmo_speed eta stable",
    "Rays": "ray_parameter takeoff_deg lengths layer_times weights max_weight medium",
}


def table(header: str, rows: Iterable[Iterable[str]]) -> str:
    lines = [header.split(", "), ["---"] * len(header.split(", ")), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def parts_of(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def code(words: Iterable[str], joint: str = ", ") -> str:
    return joint.join(f"`{word}`" for word in words)


def config(section: type[Section] = Config, path: str = "") -> str:
    """List the keys of a section of the config, and then those of each section inside it."""
    rows, below = [], []
    for key, field in section.model_fields.items():
        parts = list(parts_of(field.annotation))
        inner = next((part for part in parts if isinstance(part, type) and issubclass(part, Section)), None)
        choices = [word for part in parts if get_origin(part) is Literal for word in get_args(part)]
        methods = [method for method, keys in section.method_keys.items() if key in keys]
        default = section.method_keys[methods[0]][key] if methods else field.get_default(call_default_factory=not inner)
        if field.is_required():
            shown = "required"
        elif inner or default in (None, {}, []):
            shown = ""
        else:
            shown = code([json.dumps(default).replace('"', "")])
        meaning = f"{field.description}"
        if choices:
            meaning += f" Choices: {code(choices)}."
        if methods:
            meaning += f" It applies to method {code(methods, ' or ')}."
        rows.append([f"`{key}`", shown, meaning])
        if inner:
            step = ".NAME" if get_origin(field.annotation) is dict else ""
            below.append(config(inner, f"{path}.{key}{step}".lstrip(".")))
    title = f"`{path}`" if path else "Top level"
    return "\n".join([f"## {title}\n", table("Key, Default, Meaning", rows), *below])


def tables() -> str:
    rows = ([f"[`{name}`](reference/columns.md#{name})", schema.row] for name, schema in TABLES.items())
    return table("Table, A row is", rows)


def columns() -> str:
    """List every column of every table. Columns that have one meaning share a line."""
    sections = []
    for name, schema in TABLES.items():
        alike: dict[str, list[str]] = {}
        for column in schema.columns:
            alike.setdefault(column.meaning, []).append(column.name)
        rows = ([code(names), meaning] for meaning, names in alike.items())
        sections += [f"## `{name}`\n", f"A row is {schema.row}.\n", table("Column, Meaning", rows)]
    return "\n".join(sections)


def warnings() -> str:
    groups = {
        "Warnings about a model": warning_codes.OF_MODELS,
        "Warnings about a well or a study": warning_codes.OF_WELLS,
        "Faults and repairs in a log": warning_codes.OF_NOTES,
        "Doubts about files, depths, checkshots and picks": warning_codes.OF_KINDS,
        "Warnings about a seismic tie": warning_codes.OF_TIES,
    }
    sections = []
    for title, codes in groups.items():
        rows = ([f"`{name}`", *codes[name]] for name in sorted(codes))
        sections += [f"## {title}\n", table("Code, Meaning, What to do", rows)]
    return "\n".join(sections)


def call_of(name: str, function: Callable) -> str:
    """Write a function's call with its arguments and their defaults, and without their types."""
    arguments = [
        argument.replace(annotation=argument.empty)
        for argument in inspect.signature(function).parameters.values()
        if argument.name != "self"
    ]
    return f"{name}{inspect.Signature(arguments)}".replace("'", '"')


def as_markdown(docstring: str) -> str:
    """Fence a docstring's examples, and turn its sections, such as `Args:`, into lists."""
    paragraphs = []
    for paragraph in docstring.split("\n\n"):
        title, _, body = paragraph.partition("\n")
        if title.startswith(">>>"):
            paragraph = f"```pycon\n{paragraph}\n```"
        elif re.fullmatch(r"\w+:", title):
            entries = [" ".join(entry.split()) for entry in re.split(r"\n(?= {4}\S)", body)]
            if re.match(r"[\w*, ]+: ", entries[0]) and title != "Returns:":
                body = "\n".join(re.sub(r"^([\w*, ]+): ", r"- `\1`: ", entry) for entry in entries)
            else:
                body = " ".join(entries)
            paragraph = f"{title.replace('Args', 'Arguments')}\n\n{body}"
        paragraphs.append(paragraph)
    return "\n\n".join(paragraphs) + "\n"


def described(path: str, members: str) -> str:
    """Describe a public function, or a class with those of its properties and methods that are public."""
    thing, name = pkgutil.resolve_name(f"slantwise.{path}"), path.rpartition(".")[2]
    parts = [f"### `{name}`\n"]
    if not inspect.isclass(thing):
        parts.append(f"`{call_of(f'sw.{name}' if name == path else f'slantwise.{path}', thing)}`\n")
    elif name != path:
        parts.append(f"`slantwise.{path}`\n")
    parts.append(as_markdown(inspect.getdoc(thing)))
    attributes = {member: getattr(thing, member) for member in members.split()}
    methods = {member: attribute for member, attribute in attributes.items() if callable(attribute)}
    properties = [
        [f"`{member}`", " ".join(attribute.__doc__.split())]
        for member, attribute in attributes.items()
        if member not in methods
    ]
    if properties:
        parts.append(table("Property, Meaning", properties))
    for member, method in methods.items():
        parts += [f"#### `{name}.{member}`\n", f"`{call_of(member, method)}`\n", as_markdown(inspect.getdoc(method))]
    return "\n".join(parts)


def python() -> str:
    """List the public names by subject, and then describe each."""
    contents, sections, anchors = [], [], []
    for subject, paths in PUBLIC.items():
        links = []
        for name in (path.rpartition(".")[2] for path in paths):
            anchors.append(f"{name.lower()}-1" if name.lower() in anchors else name.lower())  # `arrival`, `Arrival`
            links.append(f"[`{name}`](#{anchors[-1]})")
        contents.append([subject, ", ".join(links)])
        sections += [f"## {subject}\n", *(described(path, PUBLIC_MEMBERS.get(path, "")) for path in paths)]
    return "\n".join([table("Subject, Names", contents), *sections])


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
        return [f"`{step}`", subjects, code(written)]

    last = {"aggregate": ["TABLE.parquet", "summary.csv"], "report": PUBLISHED["report"]}
    rows = (row(step, rule.wildcards, rule.tables or last[step]) for step, rule in read_rules().items())
    return table("Rule, A job for each, Writes", rows)


def refreshed(page: str) -> str:
    makers = {
        maker.__name__: maker for maker in (config, tables, columns, warnings, python, curves, sizes, graph, rules)
    }
    return _GENERATED.sub(lambda part: part[1] + makers[part[2]]() + part[3], page)


if __name__ == "__main__":
    for path in Path(__file__).parents[1].rglob("*.md"):
        path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
