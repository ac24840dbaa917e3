import ast
import inspect
import re
from pathlib import Path

import ghostcell


def test_every_python_example_of_the_manual_runs(root, script):
    pages = {page.name: re.findall(r"```python\n(.*?)```", page.read_text(), re.S)
             for page in [root / "README.md", *root.glob("docs/*.md")]}
    assert len(pages["python.md"]) >= 8
    for name, examples in pages.items():
        if examples:
            Path(name).mkdir()
            script(f"import os; os.chdir({name!r}); os.environ['MPLBACKEND'] = 'Agg'\n"
                   + "\n".join(examples))
    assert Path("python.md/drag.png").read_bytes()[1:4] == b"PNG"


def test_all_that_is_public_has_a_docstring():
    for module in (ghostcell, ghostcell.recon):
        for thing in filter(callable, (getattr(module, name) for name in module.__all__)):
            assert thing.__doc__, thing
            for name, member in vars(thing).items():
                if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, property)):
                    assert member.__doc__, (thing, name)


def test_the_stub_names_what_the_compiled_module_holds():
    def public(thing):
        return {name for name in vars(thing) if name[0] != "_"}

    package = Path(ghostcell.__file__).parent
    assert (package / "py.typed").exists()
    stub = ast.parse((package / "_core.pyi").read_text()).body
    named = {node.name for node in stub if isinstance(node, (ast.FunctionDef, ast.ClassDef))}
    assert named | {"version", "Walls3", "Ghost3"} == public(ghostcell._core)
    for kind in (node for node in stub if isinstance(node, ast.ClassDef)):
        methods = {node.name for node in kind.body if isinstance(node, ast.FunctionDef)}
        assert methods - {"__init__"} == public(getattr(ghostcell._core, kind.name))


def test_numpy_is_enough_to_run_and_to_fill(script, case):
    assert script(f"""
import sys
sys.modules.update(dict.fromkeys(["pandas", "xarray", "scipy", "matplotlib", "h5py"]))
import ghostcell, numpy
result = ghostcell.run({case})
assert result.columns()["cd_0"][-1] == result.summary["bodies"][0]["cd"]
grid = ghostcell.Grid.uniform([(-1, 1)] * 2, 16)
ghostcell.recon.Walls(grid, ghostcell.recon.ball((0, 0))).fill(numpy.zeros(grid.shape))
try:
    result.forces
except ImportError as error:
    print(error)
""") == "a table needs pandas: install it\n"
