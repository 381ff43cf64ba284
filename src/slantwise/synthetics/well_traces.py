"""The real seismic along a well: one trace, a gather, or the traces of a line or a cube that the well passes."""

import math
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.export.segy import Position
from slantwise.formats.side_files.seismic import Doubts, Seismic, SeismicTrace
from slantwise.formats.sources import Source, byte_choices
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.matching import Series
from slantwise.store.columns import Columns

_MOST_IN_A_GATHER = 2000
_NEIGHBOURS, _ROWS_NEARBY = 30, 20_000
_OFF_A_LINE_M = 500.0
_NEAR_M = 50.0  # a well that is no farther from its trace gets no warning
_DEAD = "its traces at the well are dead, or hold only null values. Check the position, or export them again."
_POSITION_CURE = (
    "Give `wellhead_x` and `wellhead_y`, or `inline` and `crossline`, in the well sheet. "
    "If the headers hold them in unusual bytes, name those in `seismic_bytes`."
)


class _Route(NamedTuple):
    """The rows of the traces at each place that the well passes.

    For each point of the well's path, `place` is a key of `rows`, or -1 if no live trace is near. `distance` is in m.
    """

    rows: dict[int, list[int]]
    place: Array
    distance: Array


def unknown_path() -> Columns:
    """Make the rows of `well_paths` for a vertical well with no survey."""
    unknown = ("east_m", "north_m", "wellhead_x", "wellhead_y", "wellhead_unit_m")
    return {"depth_m": np.zeros(1), "departure_m": np.zeros(1)} | dict.fromkeys(unknown, np.full(1, np.nan))


def position(source: Source, path: Columns) -> Position:
    """Give the wellhead's coordinates by the well sheet or else by the survey, and the sheet's line numbers."""
    x, y = source.wellhead_x, source.wellhead_y
    if x is None or y is None:
        x, y = path["wellhead_x"][0], path["wellhead_y"][0]
    return Position(x, y, source.inline, source.crossline)


class WellTraces:
    """Reads the traces along one well. `path` is its rows of `well_paths`, and `angles` are those of a gather."""

    def __init__(self, seismic: Seismic, source: Source, path: Columns) -> None:
        self.doubts: Doubts = {}
        self._seismic, self._source, self._bytes = seismic, source, byte_choices(source.seismic_bytes)
        self._path, self._trace = path, lru_cache(lambda row: seismic.trace(row, source, self.doubts))
        self._offsets_m = np.nan_to_num(np.array([path["east_m"], path["north_m"]]))
        self._route = self._find_route()
        on_survey = self._route.place[self._route.place >= 0]
        self._middle = int(on_survey[len(on_survey) // 2])
        rows = self._route.rows[self._middle]
        offsets = seismic.offsets(rows, self._bytes)
        live = [self._is_live(row) for row in rows]
        if not any(live):
            raise InputError(_DEAD)
        self._nearest = float(offsets[live][abs(offsets[live]).argmin()])
        self.angles: list[float] = []
        if np.ptp(offsets) and seismic.are_angles(offsets, source.seismic_gather):
            self.angles = np.unique(offsets[live]).tolist()
        elif np.ptp(offsets):
            self.doubts["seismic_offsets"] = (
                f"The seismic is a gather with offsets from {offsets.min():g} to {offsets.max():g}, which are not "
                "angles. Only its nearest trace was tied. If they are degrees, set `seismic_gather` to angle."
            )

    def along(self, angles: list[float], times: Array, depths: Array) -> Series:
        """Make one trace along the well, taking each sample from where the well is at its time.

        The well reaches these vertical `depths` at these two-way `times`. Of a gather, these `angles` are stacked.
        """
        start, interval, samples = next(self._traces(self._middle, angles))
        numbers = np.arange(len(samples))
        own_times, (total, fold) = start + interval * numbers, np.zeros((2, len(samples)))
        places = self._route.place[self._points(np.interp(own_times, times, depths))]
        for place in np.unique(places[places >= 0]):
            for trace in self._traces(place, angles):
                own = ((own_times - trace.start) / trace.interval).round(6)
                values = np.interp(own, numbers, trace.samples, np.nan, np.nan)
                heard = np.isfinite(values) & (places == place)
                total, fold = total + np.where(heard, values, 0), fold + heard
        used = fold > 0
        filled = np.interp(numbers, numbers[used], total[used] / fold[used], 0, 0) if used.any() else total
        return Series(start, interval, filled, used)

    def distance(self, depths: Array) -> float:
        """Return the farthest (m) that the well lies from its traces at these depths, and warn if that is far."""
        points = self._points(depths)
        distance = float(self._route.distance[points[self._route.place[points] >= 0]].max(initial=0))
        if distance > _NEAR_M:
            self.doubts["far_trace"] = f"The well lies up to {distance:,.0f} m from the trace that it was tied to."
        return distance

    def _traces(self, place: int, angles: list[float]) -> Iterator[SeismicTrace]:
        """Read a place's trace at each of these angles, or else its trace of the smallest offset."""
        rows = self._route.rows[place]
        offsets, firsts = np.unique(self._seismic.offsets(rows, self._bytes), return_index=True)
        chosen = firsts[np.isin(offsets, angles)] if self.angles else [firsts[abs(offsets - self._nearest).argmin()]]
        return (self._trace(rows[index]) for index in chosen)

    def _is_live(self, row: int) -> bool:
        return bool(np.isfinite(self._trace(row).samples).any())

    def _points(self, depths: Array) -> Array:
        return np.interp(depths, self._path["depth_m"], np.arange(len(self._path["depth_m"]))).round().astype(int)

    def _find_route(self) -> _Route:
        seismic, source, count = self._seismic, self._source, self._seismic.file.traces
        stated = seismic.coordinate_places(self._bytes)
        mapped = [places for places in stated if seismic.varies(places)]
        rows = list(range(min(count, _MOST_IN_A_GATHER)))
        at_one_place = not stated or stated[0] not in mapped
        if at_one_place and len(rows) == count and len(np.unique(seismic.offsets(rows, self._bytes))) == count:
            # The file was cut out along the well, and its coordinates are often only those of its survey's corner.
            return self._staying(rows, self._distance_to(seismic.coordinates(stated[0])[:, 0]) if stated else math.nan)
        numbered = seismic.number_places(self._bytes)
        if not mapped and not numbered:
            raise InputError(
                f"it holds {count:,} traces, and their headers give them no positions or angles that differ. "
                "Export the one trace along the well, or name the headers' bytes in `seismic_bytes`."
            )
        has_numbers = numbered and (source.inline is not None or source.crossline is not None)
        if mapped and (wellheads := self._wellheads(from_survey=not has_numbers)):
            return self._first_on_survey([(seismic.coordinates(one), head) for one in mapped for head in wellheads])
        if not numbered or not has_numbers:
            known = " and ".join(name for name, given in (("coordinates", mapped), ("line numbers", numbered)) if given)
            raise InputError(
                f"it holds {count:,} traces with {known}, but the well has no such position. {_POSITION_CURE}"
            )
        rows = self._numbered_rows(seismic.numbers(numbered))
        if mapped:
            points = seismic.coordinates(mapped[0])
            return self._first_on_survey([(points, points[:, rows[0]])])
        self._warn_if_not_followed("the seismic has no coordinates")
        return self._staying(rows, float(self._path["departure_m"].max()))

    def _distance_to(self, point: Array) -> float:
        """Return how near (m) the well comes to a point, or NaN if the well sheet does not give its coordinates."""
        if not (wellheads := self._wellheads(from_survey=False)):
            return math.nan
        apart = (wellheads[0] - point) * self._metres(wellheads[0][1])
        return float(min(np.hypot(*apart), np.hypot(*(apart[:, None] + self._offsets_m)).min()))

    def _metres(self, y: float) -> Array:
        return self._seismic.metres(y, np.nan_to_num(self._path["wellhead_unit_m"][0], nan=1.0))

    def _staying(self, rows: list[int], distance: float) -> _Route:
        count = len(self._path["depth_m"])
        return _Route({0: rows}, np.zeros(count, dtype=int), np.full(count, distance))

    def _wellheads(self, from_survey: bool) -> list[Array]:
        """List what the wellhead's coordinates may be. A survey file's may be in another unit than the seismic's."""
        if self._source.wellhead_x is not None and self._source.wellhead_y is not None:
            return [np.array([self._source.wellhead_x, self._source.wellhead_y])]
        *written, unit_m = (self._path[f"wellhead_{name}"][0] for name in ("x", "y", "unit_m"))
        if not from_survey or math.isnan(written[0]):
            return []
        return [np.array(written) * scale for scale in dict.fromkeys([1, unit_m / (self._seismic.unit_m or 1)])]

    def _numbered_rows(self, numbers: Array) -> list[int]:
        """Find the traces at the sheet's line numbers, or at the nearest of a survey that has every few lines."""
        chosen, fields = np.ones(numbers.shape[1], dtype=bool), dict(zip(("inline", "crossline"), numbers, strict=True))
        for name, values in fields.items():
            if (wanted := getattr(self._source, name)) is not None and not values.any():
                self.doubts["line_not_used"] = (
                    f"The trace headers hold no {name} numbers, so `{name}` was not used, and this may be the wrong "
                    "trace. Give `wellhead_x` and `wellhead_y`, or name its first byte in `seismic_bytes`."
                )
            elif wanted is not None:
                lines = np.unique(values[chosen])
                nearest = lines[abs(lines - wanted).argmin()]
                if abs(nearest - wanted) > (np.median(np.diff(lines)) if len(lines) > 1 else 1) / 2:
                    raise InputError(
                        f"the well is off the survey: it has no {name} {wanted:g}, and the nearest is {nearest}. "
                        f"Correct `{name}` in the well sheet, or name its first byte in `seismic_bytes`."
                    )
                chosen &= values == nearest
        for name, values in fields.items():
            if (first := values[chosen].min()) < (last := values[chosen].max()):
                raise InputError(f"its {name}s run from {first} to {last}. Give `{name}` in the well sheet too.")
        return np.flatnonzero(chosen)[:_MOST_IN_A_GATHER].tolist()

    def _first_on_survey(self, choices: list[tuple[Array, Array]]) -> _Route:
        """Follow the well with the first choice of the traces' and the wellhead's coordinates that puts it on them."""
        misses = []
        for points, wellhead in choices:
            route = _follow(points, wellhead, self._metres(wellhead[1]), self._offsets_m, self._is_live)
            if (route.place >= 0).any():
                if np.isnan(self._path["east_m"]).all():
                    self._warn_if_not_followed("no survey gives its azimuths")
                    return route._replace(distance=np.hypot(route.distance, self._path["departure_m"]))
                return route
            misses.append((route.distance.min(), points, wellhead))
        distance, points, (x, y) = min(misses, key=lambda miss: miss[0])
        if distance <= _NEAR_M:
            raise InputError(_DEAD)
        (west, south), (east, north) = points.min(axis=1), points.max(axis=1)
        raise InputError(
            f"the well is off the survey, {distance:,.0f} m from the nearest trace. Its wellhead is at x {x:.8g}, "
            f"y {y:.8g}, and the traces span x {west:.8g} to {east:.8g}, y {south:.8g} to {north:.8g}. Give "
            "`wellhead_x` and `wellhead_y` in the seismic's coordinates, or `inline` and `crossline` in their place."
        )

    def _warn_if_not_followed(self, cause: str) -> None:
        if (departure := self._path["departure_m"].max()) > _NEAR_M:
            self.doubts["path_not_followed"] = (
                f"The well strays up to {departure:,.0f} m from its wellhead, but {cause}, so the trace at the "
                "wellhead was used."
            )


def _follow(points: Array, wellhead: Array, metres: Array, path: Array, is_live: Callable[[int], bool]) -> _Route:
    """Find the nearest live traces to each point of a `path`, which is in m east and north of the wellhead.

    `points` are the traces' coordinates, of which one unit is `metres` long in x and in y.
    """
    from scipy.spatial import KDTree

    centre = path[:, path.shape[1] // 2]
    east, north = ((points[axis] - wellhead[axis]) * metres[axis] - centre[axis] for axis in (0, 1))
    away, count = np.hypot(east, north, out=east), min(_ROWS_NEARBY, points.shape[1]) - 1
    # Only these can be nearest to a point of the path, or the neighbours of such a trace.
    radius = max(np.partition(away, count)[count], away.min() + 2 * np.linalg.norm(path.T - centre, axis=1).max())
    nearby = np.flatnonzero(away <= radius)
    places, place_of = np.unique((points[:, nearby].T - wellhead) * metres, axis=0, return_inverse=True)
    tree, ranks = KDTree(places), np.arange(min(_NEIGHBOURS, len(places))) + 1
    distances, nearest = tree.query(path.T, ranks)
    _, neighbours = tree.query(places[nearest[distances[:, 0].argmin(), 0]], ranks)

    @cache
    def rows_if_live(place: int) -> list[int]:
        rows = nearby[place_of.ravel() == place][:_MOST_IN_A_GATHER].tolist()
        return rows if any(map(is_live, rows)) else []

    route = _Route({}, np.full(len(distances), -1), distances[:, 0].copy())
    for point, rank in np.argwhere(distances <= _farthest_on_survey(places[neighbours])):
        if route.place[point] < 0 and (rows := rows_if_live(place := nearest[point, rank])):
            route.rows[place], route.place[point], route.distance[point] = rows, place, distances[point, rank]
    return route


def _farthest_on_survey(neighbours: Array) -> float:
    """Choose how far (m) a well may lie from a trace, given the places around that trace, the nearest first.

    A well is seldom right on a line, but it is outside a cube once it is more than a bin or so from every trace.
    """
    apart = np.hypot(*(neighbours - neighbours[0]).T)
    spacing = apart[min(3, len(apart) - 1)]
    along, across = np.sqrt(np.linalg.eigvalsh(np.cov(neighbours.T, bias=True)).clip(0))[::-1]
    return float(max(spacing, _OFF_A_LINE_M if across < 0.1 * along else _NEAR_M))
