"""Sphinx settings."""

from sphinx_gallery.sorting import ExplicitOrder

import functional_depth

project = "functional_depth"
author = "the functional_depth developers"
copyright = f"2026, {author}"
release = functional_depth.__version__

extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build"]
templates_path = ["_templates"]
html_theme = "furo"
html_title = project
myst_heading_anchors = 3
myst_enable_extensions = ["deflist"]

autodoc_typehints = "none"
numpydoc_show_class_members = False
first_examples = (
    "logger",
    "weather",
    "sensor_faults",
    "cleaning",
    "alignment",
    "comparing_groups",
)
sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "download_all_examples": False,
    "within_subsection_order": ExplicitOrder(
        [f"plot_{name}.py" for name in first_examples] + ["*"]
    ),
    "write_computation_times": False,
    "min_reported_time": 3600,
    "capture_repr": (),
}


def unlink_sklearn_manual(app, env, node, text):
    """Show references to the scikit-learn manual as text, so as to build offline."""
    return text if "docstring of sklearn." in (node.source or "") else None


def setup(app):
    app.connect("missing-reference", unlink_sklearn_manual)
