"""Makes NumPy's and xarray's assertions fail on NaN in every test.

As they come, they take NaN to equal NaN, so two results that are both all NaN would pass. Here
`assert_allclose` refuses any NaN unless a test passes `equal_nan=True`, and no comparison passes if
an array holds nothing else.
"""

import functools

import numpy as np
import xarray as xr


def _has_only_nans(values):
    if isinstance(values, xr.Dataset):
        floats = [array for array in values.data_vars.values() if array.dtype.kind in "fc"]
        return bool(floats) and all(map(_has_only_nans, floats))
    values = np.asarray(values)
    return values.dtype.kind in "fc" and values.size > 0 and np.isnan(values).all()


def _strict(compare, **defaults):
    @functools.wraps(compare)
    def strict(actual, expected, *arguments, **options):
        __tracebackhide__ = True
        compare(actual, expected, *arguments, **defaults | options)
        assert not _has_only_nans(actual), f"only NaNs were compared {options.get('err_msg', '')}"

    return strict


np.testing.assert_allclose = _strict(np.testing.assert_allclose, equal_nan=False)
np.testing.assert_array_equal = _strict(np.testing.assert_array_equal)
for name in ("assert_allclose", "assert_equal", "assert_identical"):
    setattr(xr.testing, name, _strict(getattr(xr.testing, name)))
