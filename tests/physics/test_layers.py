import numpy as np
import pytest
from numpy.testing import assert_allclose

from slantwise import Layers
from support.files import ROOT
from support.rocks import TEN_LAYERS, TEN_VP, TEN_VS


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (([1, 0], 3000, 1500, 2000), "index 1 needs a positive thickness"),
        ((1, [3000, np.nan], 1500, 2000), "index 1 has a velocity"),
        ((1, 3000, [1500, 2700], 2000), "index 1 is not a stable solid"),
        ((1, 3000, 1500, [2000, np.inf]), "index 1 has a value that is not finite"),
        (([1, 2], [3000] * 3, 1500, 2000), "one length"),
        (([], [], [], []), "one length"),
    ],
)
def test_impossible_layers_are_refused(arguments, fault):
    with pytest.raises(ValueError, match=fault), np.errstate(invalid="ignore"):
        Layers.isotropic(*arguments)


def test_depths_cut_layers_exactly_going_down_or_up():
    down, up = TEN_LAYERS.between(130, 375), TEN_LAYERS.between(375, 130)
    assert_allclose(down.thickness, [70, 100, 75])
    assert_allclose(down.vp, TEN_VP[1:4])
    assert_allclose(up.thickness, [75, 100, 70])
    assert_allclose(up.entry, [375, 300, 200])


def test_a_depth_a_hair_past_a_boundary_leaves_no_sliver_of_the_next_layer():
    assert len(TEN_LAYERS.between(0, 200 + 1e-9)) == 2


def test_depths_outside_the_layers_are_refused():
    with pytest.raises(ValueError, match="leaves the layers"):
        TEN_LAYERS.between(0, 1001)


@pytest.mark.parametrize("top", [np.nan, np.inf, [0, 100]])
def test_a_top_must_be_one_finite_depth(top):
    with pytest.raises(ValueError, match="one finite depth"):
        Layers.isotropic([100, 100], 3000, 1500, 2000, top=top)


@pytest.mark.parametrize("log_top", [0, 200])
@pytest.mark.parametrize("count", [1, 10])
def test_a_log_is_hung_under_its_overburden(log_top, count):
    log = Layers.isotropic(200, TEN_VP[:count], TEN_VS[:count], 2400, top=log_top)
    path = Layers.isotropic(200, 2000, 800, 2100).then(log).between(0, 350)
    assert_allclose([path.top, path.thickness, path.vp], [[0, 200], [200, 150], [2000, TEN_VP[0]]])


@pytest.mark.parametrize(
    ("depths", "tops"), [((0, 50, 0), [0, 0]), ((0, 150, 0), [0, 100, 100, 0]), ((200, 100, 0), [100, 0])]
)
def test_the_legs_of_a_path_keep_their_depths(depths, tops):
    assert TEN_LAYERS.between(*depths[:2]).then(TEN_LAYERS.between(*depths[1:])).top.tolist() == tops


@pytest.mark.parametrize(
    "layers", [TEN_LAYERS[::-1], TEN_LAYERS[::2], TEN_LAYERS.then(TEN_LAYERS[3:]), TEN_LAYERS[:2].then(TEN_LAYERS[3:])]
)
def test_layers_out_of_depth_order_cannot_be_cut(layers):
    for call in (lambda: layers.between(50, 350), lambda: layers.split([50]), lambda: layers.edges):
        with pytest.raises(ValueError, match="without a gap or an overlap"):
            call()


def test_physics_imports_nothing_else_of_the_package():
    lines = [line for path in (ROOT / "src/slantwise/physics").glob("*.py") for line in path.read_text().splitlines()]
    imported = {line.split()[1] for line in lines if line.lstrip().startswith(("from ", "import "))}
    assert not {name for name in imported if name.startswith(("slantwise", "pandas")) and ".physics" not in name}
