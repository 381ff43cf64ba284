"""The `slantwise` command."""

import argparse
import io
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from slantwise.config import Frequency
from slantwise.errors import SetupError, printable
from slantwise.formats.config_file import load_config
from slantwise.pipeline.snakemake.failure_messages import program_advice
from slantwise.pipeline.snakemake.launch import BAD_CALL, MACHINE_FAULT, launch, machine_advice
from slantwise.version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a well's name may not fit the terminal's encoding
    given = list(sys.argv[1:] if arguments is None else arguments)
    divide = given.index("--") if "--" in given and given[0] == "run" else len(given)
    parser = _parser()
    options, rest = parser.parse_known_args(given[:divide])
    if options.command in ("run", "inspect") and not any(word.startswith("-") for word in rest):
        options.logs += rest  # logs that follow an option
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)} (options for Snakemake go after `--`)")
    try:
        return _dispatch(options, given[divide + 1 :])
    except SetupError as error:
        print(printable(str(error)), file=sys.stderr)
        return BAD_CALL
    except BrokenPipeError:
        return 0
    except OSError as error:
        print(f"{error}\n{machine_advice(getattr(options, 'out', Path.cwd()), str(error))}", file=sys.stderr)
        return MACHINE_FAULT
    except Exception:  # Python's own exit code, 1, would say that some wells failed
        print(printable(traceback.format_exc()) + program_advice(), file=sys.stderr)
        return MACHINE_FAULT


def _dispatch(options: argparse.Namespace, for_snakemake: list[str]) -> int:
    if options.command == "init":
        from slantwise.cli.starter import write_starter

        write_starter(options.folder, options.examples)
        return 0
    if options.command == "examples":
        from slantwise.cli.starter import copy_examples

        copy_examples(options.folder)
        return 0
    if misplaced := next((log for log in options.logs if log.lower().endswith((".yaml", ".yml"))), None):
        raise SetupError(f"{misplaced} is a config, not a log. Put --config before it.")
    if not options.config and Path("config.yaml").is_file():
        print("Note: config.yaml in this folder is used only with --config config.yaml.", file=sys.stderr)
    files, overrides = [options.config] if options.config else [], {"wells": options.logs} if options.logs else {}
    config = load_config(files, overrides, getattr(options, "frequency", None))
    if options.command == "inspect":
        from slantwise.cli.inspection import inspect

        return inspect(config)
    if options.synthetics:
        config.add_default_synthetic(options.frequency)
    return launch(config, bool(options.logs), options.out, options.cores, options.profile, for_snakemake)


def _core_count(text: str) -> int | None:
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 1 up, or 'all'")
    return None if text == "all" else int(text)


def _frequency(text: str) -> float:
    try:
        return TypeAdapter(Frequency).validate_python(text.lower().removesuffix("hz").strip())
    except ValidationError as error:
        raise argparse.ArgumentTypeError(f"'{text}' is not a frequency in Hz. {error.errors()[0]['msg']}") from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "slantwise", description="The simplest model that holds for a well, an offset and a frequency."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser(
        "run",
        help="run the workflow",
        usage="slantwise run [LOG ...] [--config FILE] [--frequency HZ] [--synthetics] [--out DIR] [--cores N] "
        "[--profile NAME] [-- SNAKEMAKE ARGS]",
        epilog="Exit code: 0 all wells done, 1 some wells failed, 2 bad call or config, 3 the run did not finish.",
    )
    inspect = commands.add_parser("inspect", help="show the curves, units, interval and repairs for a log")
    for command, count in ((run, "*"), (inspect, "+")):
        command.add_argument(
            "logs", nargs=count, metavar="LOG", help="LAS, DLIS or CSV file, folder or glob; replaces `wells`"
        )
        command.add_argument("--config", type=Path, metavar="FILE", help="a YAML config")
    run.add_argument(
        "--frequency", type=_frequency, metavar="HZ", help="judge by a waveform of this frequency in studies with none"
    )
    run.add_argument(
        "--synthetics", action="store_true", help="also make angle gathers, at --frequency or else at 30 Hz"
    )
    run.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    run.add_argument("--cores", type=_core_count, metavar="N", help="default: all")
    run.add_argument("--profile", choices=("local", "slurm"), default="local", help="where jobs run; default: local")
    init = commands.add_parser("init", help="write a commented config and a well sheet to start from")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--examples", action="store_true", help="also copy the synthetic example logs there")
    examples = commands.add_parser("examples", help="copy the manual's example configs and their synthetic data")
    examples.add_argument("folder", type=Path, metavar="DIR")
    return parser
