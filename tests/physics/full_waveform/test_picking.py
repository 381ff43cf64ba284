"""The two picks of a trace: its largest peak and its first clear pulse."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import hilbert

from slantwise.physics.picking import pick_first, pick_peak
from support.waves import ricker

TIMES = np.arange(0, 0.6, 0.001)


def trace(pulses):
    return sum(size * ricker(TIMES - time) for time, size in pulses.items())


@pytest.mark.parametrize(
    ("pulses", "doubt"),
    [
        ({0.2003: 1}, ""),
        ({0.2003: 1, 0.3: 0.4}, ""),
        ({0.2003: 1, 0.3: 0.8}, "another peak"),
        ({0.2003: 1, 0.1: 0.4}, "arrives earlier"),
        ({0.2003: 1, 0.3: -0.95}, "distorted"),
        ({0.2003: 1e-4}, "no energy"),
    ],
)
def test_a_pick_is_doubted_where_arrivals_interfere(pulses, doubt):
    pick = pick_peak(TIMES, trace(pulses), 30, distance=1)
    assert pick.time == pytest.approx(0.2003, abs=1e-6)
    assert doubt in pick.doubt
    assert bool(pick.doubt) == bool(doubt)


@pytest.mark.parametrize(
    ("pulses", "doubt"),
    [
        ({0.2003: 1}, ""),
        ({0.2003: 1, 0.3: 0.8, 0.4: -0.95}, ""),
        ({0.2003: 0.2, 0.5: 1}, ""),
        ({0.2003: 0.05, 0.3: 0.2, 0.5: 1}, ""),
        ({0.2003: 1, 0.1: 0.1}, ""),
        ({0.2003: 1e-4}, "no energy"),
    ],
    ids=["alone", "later rivals", "later giant", "growing train", "faint forerunner", "faint"],
)
def test_the_first_pulse_is_picked_whatever_follows_it(pulses, doubt):
    pick = pick_first(TIMES, trace(pulses), 30, distance=1)
    assert (pick.time, pick.amplitude) == pytest.approx((0.2003, pulses[0.2003]), abs=1e-6)
    assert doubt in pick.doubt
    assert bool(pick.doubt) == bool(doubt)


@pytest.mark.parametrize("degrees", [-90, 90, 135, 180])
def test_a_first_pulse_of_another_phase_is_doubted(degrees):
    rotated = (hilbert(trace({0.2: 1})) * np.exp(1j * np.radians(degrees))).real
    assert "distorted" in pick_first(TIMES, rotated + trace({0.4: 1}), 30, distance=1).doubt


def test_sv_is_picked_above_its_converted_forerunners():
    amplitude = trace({0.1: 0.2, 0.15: 0.25, 0.3: 1, 0.4: 2})
    assert pick_first(TIMES, amplitude, 30, 1, "SV").time == pytest.approx(0.3, abs=1e-6)


def test_a_trace_with_no_positive_pulse_has_no_first_time():
    pick = pick_first(TIMES, 0.01 * trace({0.3: 1}) - np.exp(-(((TIMES - 0.2) / 0.01) ** 2)), 30, distance=1)
    assert np.isnan(pick.time)
    assert "no peak" in pick.doubt


@given(st.dictionaries(st.floats(0.1, 0.5), st.floats(0.05, 1), min_size=1, max_size=4))
def test_the_first_pulse_is_no_later_than_the_largest_and_as_clear_where_they_are_one(pulses):
    first, largest = (pick(TIMES, trace(pulses), 30, 1) for pick in (pick_first, pick_peak))
    assert first.time <= largest.time
    assert first.time < largest.time or largest.doubt or not first.doubt
