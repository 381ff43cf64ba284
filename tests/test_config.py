import pytest

from slantwise.errors import SetupError
from slantwise.formats.config_file import load_config


@pytest.fixture
def load(tmp_path):
    def load_text(text, encoding="utf-8"):
        (tmp_path / "my.yaml").write_text(text, encoding=encoding)
        return load_config([tmp_path / "my.yaml"])

    return load_text


def test_the_default_studies(load):
    studies = load("").studies
    assert [study.blocking.method for study in studies.values()] == ["none", "thickness", "wavelength", "compact"]
    assert list(studies) == ["samples", "blocked", "wavelength", "compact"]
    samples, blocked = studies["samples"], studies["blocked"]
    assert (blocked.blocking.thickness_m, blocked.blocking.average) == (10, "backus")
    assert samples.offset_ratios == blocked.offset_ratios == [tenths / 10 for tenths in range(21)]
    assert (samples.waves, samples.models, samples.frequencies_hz) == (["P"], ["thickness", "slant"], [])


def test_studies_replace_the_defaults_and_a_range_includes_its_stop(load):
    config = load("studies:\n  mine:\n    offsets_m: {start: 0.1, stop: 0.7, step: 0.2}")
    assert {name: study.offsets_m for name, study in config.studies.items()} == {"mine": [0.1, 0.3, 0.5, 0.7]}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_names_stay_text_in_any_encoding(load, encoding):
    config = load("wells: [Åre]\r\nlogs: {vp: NO}\r\nstudies: {007: , 1e3: , on: }", encoding)
    assert (config.wells, config.logs.vp, list(config.studies)) == (["Åre"], "NO", ["007", "1e3", "on"])


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("wels: [a]", "unknown key 'wels'. Did you mean 'wells'"),
        ("studies: {a: {offset_m: [1]}}", "studies.a: unknown key 'offset_m'. Did you mean 'offsets_m'"),
        ("studies: {a: {models: [slanted]}}", "studies.a.models.0: .*Did you mean 'slant'"),
        ("studies: {a: {offsets_m: [-1]}}", "offsets_m.0: .*greater than or equal to 0"),
        ("studies: {a: {offsets_m: [.nan]}}", "offsets_m.0"),
        ("studies: {a: {offsets_m: [1], takeoff_deg: [5]}}", "only one of offsets_m and takeoff_deg"),
        ("studies: {a: {offsets_m: {stop: 1e6, step: 1e-6}}}", "over the limit"),
        ("studies: {a: {offsets_m: {stop: 5000, step: 1}, source_depths_m: {stop: 5000, step: 1}}}", "over the limit"),
        ("studies: {a: {blocking: {thickness_m: 5}}}", "belongs to method 'thickness'"),
        ("studies: {a: {overburden: {vp_m_s: 2000, vs_m_s: 1900}}}", "too high"),
        ("frequencies_hz: [30]", "It belongs in a study"),
        ("studies: {a: {gaps: fail}}", "It belongs under `logs`"),
        ("studies: {offsets_m: [0]}", "belongs in a study"),
        ("studies: {a: {offsets_m: '0, 100'}}", "list in brackets"),
        ("studies: {}", "studies: .*at least 1"),
        ("logs: {vp_unit: kg/m3}", "vp_unit 'kg/m3' is not one of"),
        ("upscaling: {a: {length_m: 5, frequency_hz: 30}}", "either length_m"),
        ("wells: [a]\nwells: [b]", "line 2: .*given twice"),
        ("logs:\n\tvp: DT", "line 2: not valid YAML"),
        ("- a", "key: value"),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_cure(load, text, fault):
    with pytest.raises(SetupError, match=f"my.yaml: .*{fault}"):
        load(text)


def test_a_frequency_goes_to_every_study_that_has_none():
    assert {tuple(study.frequencies_hz) for study in load_config(frequency=45).studies.values()} == {(45,)}
    given = {
        "bare": None,
        "empty": {"frequencies_hz": []},
        "own": {"frequencies_hz": 20},
        "smooth": {"blocking": "wavelength"},
    }
    studies = load_config([], {"studies": given}, 45).studies
    assert [study.frequencies_hz for study in studies.values()] == [[45], [45], [20], [45]]
    assert studies["smooth"].blocking.frequency_hz == 45


@pytest.mark.parametrize("level", ["[*a{0}, *a{0}, *a{0}, *a{0}]", "{{<<: [*a{0}, *a{0}, *a{0}, *a{0}]}}"])
def test_aliases_cannot_make_a_config_huge(load, level):
    lines = [f"    - &a{depth + 1} {level.format(depth)}" for depth in range(30)]
    for text in ("\n".join(["logs:", "  despike:", "    - &a0 {b: 1}", *lines]), "logs: &a {despike: *a}"):
        with pytest.raises(SetupError, match="my.yaml: with its aliases written out it has over 2,000,000 values"):
            load(text)


def test_nor_can_a_config_that_snakemake_read():
    nested = [1]
    for _ in range(30):
        nested = [nested] * 4
    with pytest.raises(SetupError, match="over 2,000,000 values"):
        load_config([], {"logs": {"despike": nested}})
