import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from r_cases import CASES, RECORDED
from twins import degenerate_is_fine


@degenerate_is_fine
@pytest.mark.parametrize("code", CASES)
def test_rs_recorded_result(code):
    expected = json.loads(RECORDED.read_text())[code]
    assert_allclose(np.ravel(CASES[code](bj.r.RNG(1))), expected, rtol=1e-10)
