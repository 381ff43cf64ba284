import numpy as np
import pytest
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.picking import pick_peak
from slantwise.physics.waveform import NotCoveredError, seismograms
from support.files import ROOT, read_well
from support.rocks import SHALE, TEN_LAYERS, TEN_VP, TEN_VS, stack_of
from support.waves import picks, ricker

# SV's pulse keeps its phase only while the P waves that it converts to can cross every layer.
PRECRITICAL = {"P": 1, "SV": 0.5, "SH": 1}
p_and_sh = pytest.mark.parametrize("wave", ["P", "SH"])
every_wave = pytest.mark.parametrize("wave", ["P", "SV", "SH"])


@every_wave
def test_a_homogeneous_medium_gives_the_wavelet_delayed_and_spread(wave):
    layers = sw.Layers.isotropic([300, 700], 3000, 1600, 2300)
    depths, offsets = np.array([1000, 1000, 0, 420, 380]), np.array([0, 1500, 500, 800, 30])
    distances = np.hypot(offsets, depths - 400)
    for trace, distance in zip(seismograms(layers, 400, depths, offsets, 30, wave), distances, strict=True):
        time = distance / layers.vertical_speed(wave)[0]
        assert_allclose(trace.amplitude * distance, ricker(trace.times - time), atol=3e-3)
        pick = pick_peak(trace.times, trace.amplitude, 30, distance)
        assert (pick.time, pick.doubt) == (pytest.approx(time, abs=5e-6), "")
        assert pick.amplitude * distance == pytest.approx(1, abs=1e-3)


@every_wave
def test_a_vti_medium_carries_the_pulse_at_its_ray_speed(wave):
    offsets = [0, 700, 2000]
    time, _ = picks(stack_of(SHALE, [1000]), offsets, 60, wave)
    assert_allclose(time, sw.arrival(SHALE, offsets, 1000, wave).time, atol=3e-5)


@pytest.mark.parametrize("upper", [(2500, 1300, 2200), (1500, 0, 1030)], ids=["rock", "water"])
@pytest.mark.parametrize("upward", [False, True])
def test_one_interface_transmits_as_ray_theory_says(upper, upward):
    layers = sw.Layers.isotropic([400, 600], *np.transpose([upper, (3500, 1900, 2500)]))
    ends = (1000, 0) if upward else (0, 1000)
    path, offsets = layers.between(*ends), [0, 300, 600]
    time, amplitude = picks(layers, offsets, 80, "P", ends)
    assert_allclose(time, sw.trace(path, offsets).time, atol=5e-5)
    impedance = path.rho * path.vp
    dilatation = 2 * impedance[1] / impedance.sum() * path.c33[0] / path.c33[1]
    assert amplitude[0] == pytest.approx(dilatation * path.vp[0] / (path.thickness @ path.vp), rel=3e-3)


@every_wave
def test_picks_tend_to_fermat_as_layers_grow_thick(wave):
    offsets = PRECRITICAL[wave] * np.array([0, 400, 700])
    fermat = sw.trace(TEN_LAYERS, offsets, wave).time
    misses = [abs(picks(TEN_LAYERS, offsets, frequency, wave)[0] - fermat).max() for frequency in (5, 30, 100)]
    assert misses[0] > misses[1] > misses[2]
    assert misses[2] < 5e-5


@every_wave
def test_picks_tend_to_the_thickness_weighted_backus_time_as_layers_grow_thin(wave):
    offsets, misses = PRECRITICAL[wave] * np.array([0, 500, 1000]), []
    for repeats in (100, 300, 1000):
        layers = sw.Layers.isotropic(100 / repeats, np.tile(TEN_VP, repeats), np.tile(TEN_VS, repeats), 2400)
        time, _ = picks(layers, offsets, 30, wave, blocks_per_wavelength=None)
        misses.append(abs(time - sw.arrival(sw.backus(layers), offsets, 1000, wave).time).max())
    assert misses[0] > misses[1] > misses[2]
    assert misses[2] < 5e-5
    assert time[0] - sw.trace(layers, [0], wave).time[0] > 3e-3


def assert_pre_averaging_moves_no_pick(layers, wave):
    offsets = layers.thickness.sum() * np.array([0, 0.5, 1, 1.5])
    quick, exact = picks(layers, offsets, 30, wave), picks(layers, offsets, 30, wave, blocks_per_wavelength=None)
    assert_allclose(quick[0], exact[0], rtol=0, atol=5e-5)


@p_and_sh
def test_pre_averaging_moves_no_pick_in_a_synthetic_log(wave):
    assert_pre_averaging_moves_no_pick(read_well(ROOT / "data/synthetic_clastic.las").log.layers(), wave)


@p_and_sh
def test_pre_averaging_moves_no_pick_in_a_real_log(alma, wave):
    assert_pre_averaging_moves_no_pick(alma, wave)


@p_and_sh
def test_100000_layers_need_no_pre_averaging(wave):
    layers = sw.Layers.isotropic(0.002, np.tile(TEN_VP, 10_000), np.tile(TEN_VS, 10_000), 2400)
    time, _ = picks(layers, [100], 30, wave, blocks_per_wavelength=None)
    equivalent = sw.backus(layers)
    # The same stack as one VTI layer, with the same rock around the source and the receiver.
    coarse = layers[:10].then(stack_of(equivalent, [199.96])).then(layers[-10:])
    coarse = stack_of(coarse, coarse.thickness)
    assert_allclose(time, picks(coarse, [100], 30, wave, blocks_per_wavelength=None)[0], atol=1e-6)


def test_sh_is_reciprocal():
    (down,), (up,) = (seismograms(TEN_LAYERS, a, b, [600], 30, "SH") for a, b in ((150, 850), (850, 150)))
    count = min(len(down.amplitude), len(up.amplitude))
    assert_allclose(down.amplitude[:count] / TEN_VS[1] ** 2, up.amplitude[:count] / TEN_VS[8] ** 2, atol=1e-15)


def test_what_is_not_covered_says_so():
    marine = sw.Layers.isotropic([100, 100], [1500, 3000], [0, 1500], 2000)
    for wave in ("SV", "SH"):
        with pytest.raises(NotCoveredError, match="S waves do not cross water"):
            seismograms(marine, 10, 200, [0], 30, wave)
    with pytest.raises(NotCoveredError, match="too many wavelengths"):
        seismograms(TEN_LAYERS, 0, 1000, [5000], 30, longest_minutes=1e-4)
    with pytest.raises(NotCoveredError, match="too many wavelengths"):
        seismograms(TEN_LAYERS, 0, 1000, [5000], 20_000)
