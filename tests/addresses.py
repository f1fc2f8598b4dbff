"""Which names of the two packages a notebook or an API page uses, as dotted addresses."""

import ast
import json
import re

_EXAMPLE = re.compile(r"```python\n(.*?)```", re.DOTALL)
_DIRECTIVE = re.compile(r"^\.\. auto\w+:: ([\w.]+).*(?:\n +:members: (.*))?", re.MULTILINE)


def code_of(path):
    """The parsed code of a page: a notebook's cells, and the examples in the text."""
    text, cells = path.read_text(encoding="utf-8"), []
    if path.suffix == ".ipynb":
        sources = [(c["cell_type"], "".join(c["source"])) for c in json.loads(text)["cells"]]
        cells = [source for kind, source in sources if kind == "code"]
        text = "\n".join(source for kind, source in sources if kind == "markdown")
    return ast.parse("\n".join([*cells, *_EXAMPLE.findall(text)]))


def _bindings(code):
    """Each name that the code binds by an import from either package, with its address."""
    for node in ast.walk(code):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                if (address := prefix + alias.name).startswith(("linefields", "linestudy")):
                    yield alias.asname or alias.name, address


def imported(path):
    """What a page imports, such as "linefields.figures.your_line"."""
    return {address for _, address in _bindings(code_of(path))}


def attributes(path):
    """What a page takes from its imports, such as "linefields.figures.your_line.profiles"."""
    code = code_of(path)
    bound = dict(_bindings(code))
    return {
        f"{bound[node.value.id]}.{node.attr}"
        for node in ast.walk(code)
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in bound
    }


def documented(path):
    """What an API page describes, each with the members that it lists."""
    found = _DIRECTIVE.findall(path.read_text(encoding="utf-8"))
    return {address: re.findall(r"\w+", members) for address, members in found}
