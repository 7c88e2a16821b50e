"""The Datasets of calls are put together by a shortcut, which must change nothing."""

import pytest
import xarray as xr

import qkep

BINARY = {"mass_1": 30, "mass_2": 20, "gw_frequency": 20, "redshift": 0.1, "merger": True}
CALLS = {
    "waveform": lambda: qkep.waveform(1024, **BINARY),
    "waveforms": lambda: qkep.waveform(1024, **BINARY, eccentricity=[0, 0.1]),
    "frequency_series": lambda: qkep.frequency_series([30, 20, 50], **BINARY),
    "solve": lambda: qkep.solve(
        **BINARY, detectors=["et", "ce"], mark_frequencies=[30], noise="et", fisher=["chirp_mass"]
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_is_what_xarrays_constructor_gives(name, monkeypatch):
    quick = CALLS[name]()
    with monkeypatch.context() as patch:
        patch.setattr(
            "qkep.library.datasets.dataset_of", lambda results, coords: xr.Dataset(results, coords)
        )
        plain = CALLS[name]()
    xr.testing.assert_identical(quick, plain)
    assert list(quick.variables) == list(plain.variables)
    assert list(quick.xindexes) == list(plain.xindexes)
    assert quick.sizes == plain.sizes
    assert [v.dtype for v in quick.variables.values()] == [
        v.dtype for v in plain.variables.values()
    ]
