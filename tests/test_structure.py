"""Imports run one way, and the manual is complete and has no dead link."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import functional_depth as fd

PACKAGE, ROOT = Path(fd.__file__).parent, Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LAYERS = [
    "_typing",
    "_kernels",
    "_base _numerics _scheduling _validation",
    "_sample",
    "depths datasets",
    "_faults",
    "preprocessing",
    "location outliers classification cluster stats",
    "monitor",
    "inspection",
    "plotting _storage",
    "__init__",
    "precompile",
]
FAMILIES = [
    "base",
    "band pointwise geometric",
    "adapter",
    "default",
    "composite",
    "__init__",
]


def name_of(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


TREES = {p: ast.parse(p.read_text(encoding="utf-8")) for p in PACKAGE.rglob("*.py")}
MODULES = set(map(name_of, TREES))


def imports_of(path):
    """Yield the package's modules that a file imports, at any depth of its code."""
    for node in ast.walk(TREES[path]):
        if isinstance(node, ast.Import):
            yield from MODULES & {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            source = resolve_name(relative, name_of(path.parent / "__init__.py"))
            for alias in node.names if source in MODULES else ():
                inner = f"{source}.{alias.name}"
                yield inner if inner in MODULES else source


IMPORTS = {name_of(path): set(imports_of(path)) for path in TREES}


@pytest.mark.parametrize(
    ("folder", "layers"),
    [("functional_depth.", LAYERS), ("functional_depth.depths.", FAMILIES)],
)
def test_imports_run_one_way(folder, layers):
    levels = {name: k for k, names in enumerate(layers) for name in names.split()}

    def level(module):
        return levels[f"{module}.__init__".removeprefix(folder).split(".")[0]]

    inside = {module for module in MODULES if f"{module}.".startswith(folder)}
    pairs = [(a, b) for a in inside for b in IMPORTS[a] & inside]
    assert pairs
    assert [(a, b) for a, b in pairs if level(b) > level(a)] == []


def test_imports_form_no_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == MODULES


def test_functions_import_only_optional_packages():
    for path, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom | ast.Import) and node not in tree.body:
                source = getattr(node, "module", node.names[0].name) or ""
                assert source.split(".")[0] in ("matplotlib", "pandas"), path


def test_the_api_page_is_complete():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    words = set(page.replace("`", " ").split())
    for module in fd, fd.datasets, fd.plotting, fd.preprocessing, fd.stats:
        assert set(module.__all__) <= words


def test_the_architecture_page_names_files_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = [path.as_posix() for path in (*TREES, *ROOT.glob("tests/**/*.py"))]
    for name in re.findall(r"`([\w/]+\.py)`", page):
        assert any(path.endswith(f"/{name}") for path in paths), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_work_in_the_repository(page):
    text = page.read_text(encoding="utf-8")
    assert not re.search(r"\{(figure|image)\}", text)  # only the built manual shows it
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", text):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert not name.startswith(("gallery", "generated")), link  # they are built
        assert target.exists(), link
        if anchor:
            titles = re.findall(r"^#+ (.+)", target.read_text(encoding="utf-8"), re.M)
            slugs = [
                re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles
            ]
            assert anchor in slugs, link


def test_modules_share_a_name_only_if_they_share_a_job():
    """A kernel is named after its depth, and each family has its `base`."""
    names = Counter(path.stem.lstrip("_") for path in TREES if path.stem != "__init__")
    shared = {name for name, count in names.items() if count > 1}
    assert shared == {"band", "base", "corrected", "simplicial"}
