"""Lets a user's workflow keep the names of its own rules and files, whatever a new release adds to ours.

The user's rules may come after ours in the Snakefile. So these functions wrap the two methods by which Snakemake
adds a rule and ends its reading.
"""

from collections.abc import Callable
from typing import Any

from snakemake.io import IOFile  # type: ignore[import-untyped]
from snakemake.rules import RuleProxy  # type: ignore[import-untyped]

from slantwise.tables import OWN_PREFIX


def yield_rule_names(workflow: Any, is_ours: Callable[[Any], bool]) -> None:
    """Rename a rule of ours to `slantwise_NAME` whenever one of the user's has its name."""
    add_rule = workflow.add_rule

    def add_without_clash(rule: Any, allow_overwrite: bool = False) -> Any:
        name = rule.name
        if workflow.is_rule(name) and is_ours(earlier := workflow.get_rule(name)) != is_ours(rule):
            if is_ours(rule):
                rule.name = OWN_PREFIX + name
                workflow.modifier.rule_proxies._register_rule(name, RuleProxy(earlier))
            elif not allow_overwrite:  # as it is in `use rule`, which may mean to replace ours
                earlier.name = OWN_PREFIX + name
                workflow._rules[earlier.name] = workflow._rules.pop(name)
        return add_rule(rule, allow_overwrite)

    workflow.add_rule = add_without_clash


def after_reading(workflow: Any, action: Callable[[], None]) -> None:
    """Call `action` once Snakemake has read every rule, and before it looks for jobs."""
    check = workflow.check

    def act_and_check() -> None:
        action()
        check()

    workflow.check = act_and_check


def rename_file(rule: Any, old: str, new: str) -> None:
    """Replace one path among a rule's inputs and outputs."""
    for files in (rule.input, rule.output):
        for index, file in enumerate(files):
            if not callable(file) and not file.is_callable() and file == old:
                files[index] = IOFile(new, rule=rule)
                for name, (first, _) in list(files._get_names()):
                    if first == index:
                        files._set_name(name, index)
