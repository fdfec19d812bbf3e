"""Imports run one way, and the manual lists every public name."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import functional_depth as fd

PACKAGE = Path(fd.__file__).parent
LAYERS = [
    "_typing",
    "_kernels",
    "_base _validation _scheduling _rows _robust _trimming",
    "depths preprocessing datasets",
    "location outliers classification cluster stats",
    "plotting",
    "__init__",
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names.split()}


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level and node.module:
                target = resolve_name(
                    "." * node.level + node.module, ".".join(parts[:-1])
                )
                assert LEVEL[target.split(".")[1]] <= LEVEL[parts[1]], (path, target)


def test_the_api_page_is_complete():
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    words = set(page.replace("`", " ").split())
    for module in fd, fd.datasets, fd.plotting, fd.preprocessing, fd.stats:
        assert set(module.__all__) <= words
