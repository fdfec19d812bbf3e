"""The names in old pickles lead to today's classes and functions."""

import pickle

import pytest

import functional_depth as fd


@pytest.mark.parametrize("name", ["curves_from_long", "curves_from_series"])
def test_a_stored_pipeline_finds_the_functions_of_format_3(name):
    reference = f"cfunctional_depth.preprocessing._long\n{name}\n.".encode()
    assert pickle.loads(reference) is getattr(fd.preprocessing, name)
