"""Conditioned logs in; one study's layers out."""

from slantwise.config import Blocking, Logs, Overburden
from slantwise.models.blocking import block as block_log
from slantwise.models.overburden import with_overburden
from slantwise.steps.job import Paths, Results, for_each_well
from slantwise.steps.stored import model_columns, read_log, read_overburden, read_tops
from slantwise.store.parts import Part


def block(
    study: str,
    blocking: Blocking,
    overburden: Overburden | None,
    settings: Logs,
    inputs: Paths,
    outputs: Paths,
    tolerance: float = 0.002,
) -> None:
    samples, tops = Part(inputs["samples"]), Part(inputs["tops"])
    above = Part(inputs["overburden"]) if "overburden" in inputs else None

    def block_well(well: str) -> Results:
        if blocking.method == "tops" and well not in tops:
            return {}  # its rays say why, and its other studies go on
        log = read_log(samples, well)
        model = block_log(log, blocking, [depth for _, depth in read_tops(tops, well)])
        return {
            "layers": [
                model_columns(with_overburden(model, log, read_overburden(above, well, overburden), settings))
                | {"study": study}
            ]
        }

    for_each_well(samples.wells, outputs, block_well)
