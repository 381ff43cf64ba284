"""A user's program, written against a release. It prints what each call gives, as JSON.

Usage, in a study's folder that the release has run in: released_calls.py RELEASE CONFIG...
"""

import contextlib
import json
import sys
import traceback
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from slantwise.config_file import load_config

import slantwise as sw
from slantwise.physics.picking import pick_peak
from slantwise.physics.waveform import seismograms

LAYERS = sw.Layers.isotropic([30, 10, 20], [3000, 4500, 3500], [1500, 2600, 1900], [2300, 2600, 2400], top=100)
OFFSETS = [0.0, 40.0, 90.0]
WAVEFORM_TABLES = ("times", "traces", "errors")


def attributes(thing, names):
    return [getattr(thing, name) for name in names.split()]


def medium(found):
    return attributes(found, "rho c11 c13 c33 c44 c66 vp vs epsilon delta gamma nmo_speed eta stable")


def runs(result):
    """For words and charts, which may change."""
    return result is not None


def public_in_the_first():
    vti = sw.Layers.vti([10], [3e10], [1e10], [2.5e10], [6e9], [7e9], [2400])
    rays, backus = sw.trace(LAYERS, OFFSETS, "SV"), sw.backus(LAYERS)
    fit = lambda: sw.fit_medium(backus, 60, {"P": (np.array(OFFSETS), sw.trace(LAYERS, OFFSETS).time)})  # noqa: E731

    def pick():
        (trace,) = seismograms(LAYERS, 100, 160, [0], 100, "SH")
        return round(pick_peak(trace.times, trace.amplitude, 100, 60).time, 4)

    return {
        "Layers": lambda: attributes(LAYERS.between(150, 110).then(LAYERS.between(110, 120)), "thickness top base vp"),
        "Layers.vti": lambda: medium(vti),
        "trace": lambda: attributes(rays, "time offset ray_parameter takeoff_deg branches max_weight lengths weights"),
        "Rays.medium": lambda: [medium(rays.medium(weighting)) for weighting in ("slant", "traveltime")],
        "shoot": lambda: attributes(sw.shoot(LAYERS, [0, 20], "P"), "time offset layer_times status"),
        "backus": lambda: medium(sw.backus(LAYERS, weights=[[1, 1, 1], [1, 2, 3]])),
        "arrival": lambda: list(sw.arrival(backus, OFFSETS, 60, "P")),
        "fit_medium": lambda: np.round(sw.arrival(fit().medium, OFFSETS, 60).time, 5),
        "upscale": lambda: medium(sw.upscale(LAYERS, 25, "gaussian", [120, 135])),
        "window_length": lambda: sw.window_length(LAYERS, 30, 1 / 3, "boxcar"),
        "seismograms": pick,
    }


def public_in_the_second():
    from slantwise.notebook import Results
    from slantwise.pipeline.provenance import ROOT

    def log():
        found = sw.read_log("logs/well.las", tops="tops.csv", top_m=105, vp="VP")
        tables = attributes(found, "samples qc tops checkshots time_depth anisotropy")
        return [found.layers.vp, found.well["top_m"], found.tops["depth_m"], all(map(runs, tables))]

    return {
        "read_log": log,
        "Results": lambda: Results("results").verdicts.query("recommended")["rms_s"],
        "first_arrivals": lambda: attributes(sw.first_arrivals(LAYERS, 100, 125, [50, 900]), "time kind depth"),
        "smooth": lambda: sw.smooth(LAYERS, frequency=100, wave="P").vp,
        "compact": lambda: len(sw.compact(LAYERS, max_layers=2, tolerance=0.002, boundaries=(130,))),
        "moveout": lambda: medium(sw.moveout(LAYERS)),
        "seismograms with ends": lambda: len(seismograms(LAYERS, 100, 160, [0], 100, "SH", ends="averaged")),
        "ROOT": lambda: (ROOT / "Snakefile").is_file(),
    }


def public_in_the_third():
    from slantwise.notebook import Results
    from slantwise.physics.picking import pick_first

    def pick():
        (trace,) = seismograms(LAYERS, 100, 110, [20], 100, "SH", reflector_depth=150)
        return round(pick_first(trace.times, trace.amplitude, 100, 90).time, 4)

    return {
        "plane_waves": lambda: np.round(sw.plane_waves(LAYERS, [0, 1e-4], 60, 0.002).amplitude, 6),
        "compact with shear": lambda: len(sw.compact(LAYERS, shear=sw.smooth(LAYERS, 100, "SH"), max_layers=2)),
        "nmo_velocity": lambda: sw.backus(LAYERS).nmo_velocity,
        "pick_first": pick,
        "gathers": lambda: len(Results("results").gathers),
    }


def on_stored_work():
    """The first release's own modules, on its parts and tables."""
    from slantwise import columns, parts
    from slantwise.config import Blocking, Config, Logs, Overburden
    from slantwise.logs import beds, blocking, overburden, well, well_sheet
    from slantwise.pipeline import discovery, folder, plan
    from slantwise.report import overview_data, well_data, words
    from slantwise.steps import routes, stored, verdicts

    def part(step, table, study=""):
        (path,) = Path("results/work", step).glob(f"batch0000.{study}*.{table}.parquet")
        return parts.Part(path)

    def rows(table):
        return pd.read_parquet(f"results/{table}.parquet")

    def own_part():
        writer = parts.PartWriter(Path("own.parquet"), "samples")
        writer.add("well", columns.to_arrow([stored.log_columns(log) | {"well": "well"}], parts.schema_of("samples")))
        writer.close()
        return stored.read_log(parts.Part(Path("own.parquet")), "well").vp

    def views():
        with contextlib.chdir("results"):
            found = overview_data.views(pd.read_parquet("summary.parquet"), ["a", "b"], ["well"])
            return sorted((view["study"], view["wave"]) for view in found)

    def charts():
        tables = {table: part("average", table, "b.").read("well") for table in ("media", "traveltimes")}
        tables |= {f"waveform_{kind}": part("judge", f"waveform_{kind}").read("well") for kind in WAVEFORM_TABLES}
        tables["rays"] = part("trace", "rays", "b.").read("well")
        return len(
            well_data.study_charts(log, stored.read_layers(part("block", "layers", "b."), "well"), tables)["views"]
        )

    def ranks():
        extra = {"geometry": "a", "tolerance_s": 0.002, "warning": "", "single_layer": False}
        candidates = [row | extra for row in rows("summary").query("study == 'a'").to_dict("records")]
        return sorted((row["wave"], row["rank"], row["rms_s"]) for row in verdicts.rank(candidates))

    config, wells = load_config([Path("config.yaml")]), rows("wells").to_dict("records")
    log, tops = stored.read_log(part("ingest", "samples"), "well"), stored.read_tops(part("ingest", "tops"), "well")
    layers, rays = stored.read_layers(part("block", "layers", "a."), "well"), part("trace", "rays", "a.").read("well")
    blocks = blocking.block(log, Blocking(method="thickness", thickness_m=10), [])
    above = Overburden(method="table", layers=[{"top_m": 0, "vp_m_s": 2000, "vs_m_s": 900}])
    source = discovery.find_wells(Config(wells=["logs/well.las"]), [], False)[0]
    route = routes.Route.of(rays)
    return {
        "read_log": lambda: attributes(log, "depth measured_depth vp vs rho flags"),
        "read_tops": lambda: tops,
        "read_layers": lambda: [layers.edges, *medium(layers)],
        "log_columns": own_part,
        "model_columns": lambda: stored.model_columns(blocks)["c13_pa"],
        "pair_columns": lambda: columns.records(stored.pair_columns(rays)),
        "groups": lambda: [key for key, _ in columns.groups(rays, "wave")],
        "with_overburden": lambda: overburden.with_overburden(blocks, log, above, Logs()).layers.vp,
        "find_beds": lambda: beds.find_beds(log.layers(), 5, 0.05),
        "Route": lambda: [route.legs, route.height, route.through(layers).thickness, route.at(np.array(OFFSETS))],
        "routes": lambda: [r.legs for r in routes.routes(config.studies["a"].geometry, (105, 160), layers, tops)],
        "error_statistics": lambda: verdicts.error_statistics(rays, rays["offset_m"] * 1e-4, 0.002),
        "thin_layer_warning": lambda: verdicts.thin_layer_warning(rays, 30),
        "rank": ranks,
        "answers": lambda: [answer.by_waveform for answer in words.answers(rows("verdicts").to_dict("records"))],
        "doubts": lambda: [len(words.doubts(row)) for row in wells],
        "yardstick": lambda: runs(words.yardstick(30.0)),
        "well_rows": lambda: [(row["name"], row["status"], row["top"]) for row in overview_data.well_rows(wells)],
        "views": views,
        "log_tracks": lambda: well_data.log_tracks(log)["vp"]["value"],
        "study_charts": charts,
        "Well.read": lambda: well.Well(source).read(Logs()).vp,
        "read_well_sheet": lambda: [row.top_m for _, row in well_sheet.read_well_sheet(Path("wells.csv"), [])],
        "Plan.load": lambda: plan.Plan.load(Path("results")).outcome()["failed"],
        "needs_rewriting": lambda: folder.needs_rewriting(Path("results")),
    }


def settings_in(path):
    """With their defaults, but for that of `max_layers`: it was 12, and now rises where 12 miss the tolerance."""
    unstated = {} if "max_layers" in path.read_text() else {"studies": {"__all__": {"blocking": {"max_layers"}}}}
    return load_config([path]).model_dump(mode="json", exclude_none=True, exclude=unstated)


def outcome(call):
    try:
        return call()
    except Exception:
        return {"raised": traceback.format_exc()}


if __name__ == "__main__":
    release, *configs = sys.argv[1:]
    calls = public_in_the_first() | (on_stored_work() if release == "cea7129" else public_in_the_second())
    if release == "5de61fc":
        calls |= public_in_the_third()
    for path in map(Path, configs):
        calls[path.name] = partial(settings_in, path)
    print(json.dumps({name: outcome(call) for name, call in calls.items()}, default=lambda value: value.tolist()))
