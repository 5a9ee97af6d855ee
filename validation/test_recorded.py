import json

from numpy.testing import assert_allclose

from r_cases import RECORDED


def test_the_recorded_results_are_still_rs(r):
    from record import record

    stored, live = json.loads(RECORDED.read_text()), record(r)
    assert list(stored) == list(live)
    for code, values in live.items():
        assert_allclose(stored[code], values, rtol=1e-10, err_msg=code)
