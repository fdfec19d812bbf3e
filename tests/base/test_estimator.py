"""What every estimator inherits: fits that leave nothing behind, and pickling."""

import inspect
import pickle

import pytest
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_html_repr, get_tags

import functional_depth as fd
from functional_depth._storage import FORMAT_VERSION
from functional_depth.preprocessing import CurveInterpolator
from tests.common import all_estimators, curves, labels_for, name_of


@pytest.mark.parametrize("estimator", all_estimators(), ids=name_of)
def test_after_a_fit_with_channels(estimator):
    if not get_tags(estimator).input_tags.three_d_array:
        return
    cube, y = curves(n=48, n_points=4).data.reshape(24, 2, 4), labels_for(estimator, 24)
    model = clone(estimator).fit(
        curves(n=200, n_points=5).data, labels_for(estimator, 200)
    )
    fresh = clone(estimator).fit(cube, y)
    assert len(pickle.dumps(model.fit(cube, y))) < len(pickle.dumps(fresh)) + 500
    pipeline = make_pipeline(CurveInterpolator(), model).fit(cube, y)
    assert name_of(model) in estimator_html_repr(pipeline)
    if hasattr(model, "transform"):
        names = pipeline.get_feature_names_out()
        assert {type(name) for name in names} == {str}
        assert len(names) == pipeline.transform(cube)[0].size


@pytest.mark.parametrize("estimator", all_estimators(), ids=name_of)
def test_pickles_name_no_module_of_a_public_class(estimator):
    kind = type(estimator)
    assert kind.__module__.encode() not in pickle.dumps(estimator)
    assert f"class {kind.__name__}(" in inspect.getsource(kind)


def test_a_newer_format_is_refused():
    state = fd.BandDepth().__getstate__()
    assert state["_format_version"] == FORMAT_VERSION
    with pytest.raises(ValueError, match="Upgrade functional_depth"):
        fd.BandDepth().__setstate__(state | {"_format_version": FORMAT_VERSION + 1})
