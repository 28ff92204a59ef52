import ast
import functools
import importlib.util
import inspect
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import braidvote as bv
import braidvote.theory

PACKAGE = Path(bv.__file__).parent
LAYERS = ["braid", "polyhedra", "search", "scores", "voting", "outcomes", "electorate", "analysis", "theory", "io",
          "views", "plot", "cli", "__main__"]  # fmt: skip
MODULES = {".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
           for path in PACKAGE.rglob("*.py")}  # fmt: skip
# The root names everything and loads it on demand, and `upward` holds the calls against the order.
EXEMPT = {"braidvote", "braidvote.upward"}


def imports(source, package="braidvote"):
    """The full name of all that some code imports, in any form and wherever the statement stands."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.Call) and re.search(
            r"import_(module|optional)$|^__import__$", ast.unparse(node.func)
        ):
            yield from (name.value for name in node.args[:1] if isinstance(name, ast.Constant))


def our_imports(source, package="braidvote"):
    """The modules of ours that it imports. A name taken from the root counts as its home."""
    for name in imports(source, package):
        if name.startswith("braidvote."):
            home = bv._HOMES.get(name.removeprefix("braidvote."))
            yield f"braidvote.{home}" if home else name if name in MODULES else name.rpartition(".")[0]


@functools.cache
def graph():
    found = {}
    for name, path in MODULES.items():
        package = name if path.name == "__init__.py" else name.rpartition(".")[0]
        found[name] = set(our_imports(path.read_text("utf-8"), package)) - EXEMPT - {name}
    return {name: imported for name, imported in found.items() if name not in EXEMPT}


def layer(module):
    """The small modules at the top of the package come before all folders."""
    part = module.split(".")[1]
    return LAYERS.index(part) if part in LAYERS or (PACKAGE / part).is_dir() else -1


@pytest.mark.parametrize(
    "line",
    [
        "from braidvote import {}",
        "import braidvote.{}",
        "from .. import {}",
        "def f():\n from braidvote.{} import x",
        "importlib.import_module('braidvote.{}')",
    ],
)
def test_every_form_of_import_is_seen(line):
    for name in ("theory", "plot"):
        assert list(our_imports(line.format(name), "braidvote.voting")) == [f"braidvote.{name}"]


def test_each_folder_imports_only_from_those_before_it():
    assert [(name, other) for name, found in graph().items() for other in found if layer(other) > layer(name)] == []


def test_no_modules_import_each_other_in_a_circle():
    assert next(nx.simple_cycles(nx.DiGraph(graph())), None) is None


@pytest.mark.parametrize(("library", "door"), [("cdd", "double_description.py"), ("PyNormaliz_cpp", "volume.py")])
def test_one_module_calls_each_engine(library, door):
    assert [path.name for path in MODULES.values() if library in imports(path.read_text("utf-8"))] == [door]


@pytest.mark.parametrize("module", ["outcomes.certificates", "scores.certificates.certificate"])
def test_the_verifiers_import_no_search_code(module):
    needed = nx.descendants(nx.DiGraph(graph()), f"braidvote.{module}")
    assert "braidvote.scores.certificates.verifier" in needed
    assert not [name for name in needed if name.startswith("braidvote.search")]


def test_counting_loads_no_heavy_library():
    script = (
        "import sys; from braidvote.cli.main import run; run(['count', 'examples/paper.soc']);"
        "print({'sympy', 'networkx', 'numpy', 'matplotlib', 'openpyxl', 'cdd'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=Path(__file__).parents[1])
    assert done.stdout.splitlines()[-1] == "set()"


@pytest.mark.parametrize("module", [bv, braidvote.theory])
def test_public_names_have_examples_and_classes_stay_small(module):
    for value in (getattr(module, name) for name in module.__all__):
        if inspect.isclass(value) and issubclass(value, Exception):
            continue
        methods = [member for name, member in inspect.getmembers(value, inspect.isfunction) if name[0] != "_"]
        assert len(methods) <= 50
        assert [item.__qualname__ for item in (value, *methods) if ">>>" not in item.__doc__] == []
