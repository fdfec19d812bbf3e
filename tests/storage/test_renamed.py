"""The names in old pickles lead to today's classes and functions."""

import pickle

import pytest

import functional_depth as fd
from functional_depth._storage.renamed import PATHS


def unpickled(path):
    """Load a pickle that holds only the name of a class or function of the package."""
    module, _, name = f"functional_depth.{path}".rpartition(".")
    return pickle.loads(f"c{module}\n{name}\n.".encode())


@pytest.mark.parametrize("path", PATHS)
def test_an_old_path_unpickles_to_its_target(path):
    assert unpickled(path) is PATHS[path]


@pytest.mark.parametrize("name", ["curves_from_long", "curves_from_series"])
def test_a_stored_pipeline_finds_the_functions_of_format_3(name):
    assert unpickled(f"preprocessing._long.{name}") is getattr(fd.preprocessing, name)
