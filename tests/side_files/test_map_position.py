"""Where a survey puts the well on the map."""

import numpy as np
import pytest

from slantwise.formats.side_files.survey import read_stations
from slantwise.units import find_unit

DEPTHS = np.array([0.0, 500.0])
SIDEWAYS = 500 * np.tan(np.radians(30))


def test_a_header_gives_the_wellhead_and_the_angles_give_the_path(case):
    header = "# WELL HEAD X-COORDINATE: 1400000.5 (ft)\n# WELL HEAD Y-COORDINATE: 600000 (ft)\n"
    well_path = case(survey=header + "MD (m),INC,AZI\n0,30,270\n2000,30,270\n").well.well_path
    assert well_path.wellhead == (1400000.5, 600000, 0.3048)
    assert well_path.map_offsets(DEPTHS) == pytest.approx(np.array([[0, -SIDEWAYS], [0, 0]]), abs=0.01)


def test_map_coordinates_in_columns_outrank_azimuths_from_another_north(case):
    text = "MD,INC,AZI,DX,DY,Easting,Northing\n0,30,3,0,0,435000,6478000\n2000,30,3,52,999,435000,6479000\n"
    well_path = case(survey=text).well.well_path
    assert well_path.wellhead == (435000, 6478000, 1)
    assert well_path.map_offsets(DEPTHS) == pytest.approx(np.array([[0, 0], [0, SIDEWAYS]]), abs=0.01)


def test_map_coordinates_in_feet_keep_their_unit(case):
    well_path = case(survey="MD (m),INC,AZI,X (ft),Y (ft)\n0,30,0,9e5,8e5\n2000,30,0,9e5,803280.84\n").well.well_path
    assert well_path.wellhead == (9e5, 8e5, 0.3048)
    assert well_path.map_offsets(DEPTHS)[1] == pytest.approx([0, SIDEWAYS], abs=0.01)


def test_offsets_from_the_wellhead_are_no_map_coordinates(case):
    assert case(survey="MD,INC,AZI,X,Y\n0,30,0,7,7\n2000,30,0,7,1007\n").well.well_path.wellhead is None
    assert not case().well.well_path.map_offsets(DEPTHS).any()


def test_real_surveys(field):
    stations = read_stations(field / "au_torosa1_petrel.dev", ["Torosa-1"], find_unit("ft"), None, notes := [])
    assert (*stations.wellhead, stations.stated_elevation_m) == pytest.approx((399434.9, 8466761.6, 1, 22.9), abs=0.01)
    assert stations.depth[-1] == pytest.approx(4671.85) and not any(note.warning for note in notes)
    stations = read_stations(field / "no_volve_surveys.csv", ["15-9-19-A"], find_unit("m"), None, [])
    assert stations.wellhead == pytest.approx((437506.858, 6477887.468, 1))
