"""The one kind of cycle that import-linter passes, because it compares only siblings."""

from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_from_a_package_whose_init_imports_it():
    graph = grimp.build_graph("linefields", "linestudy", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # a CycleError names the modules
    assert order.index("linestudy.design.designer") < order.index("linestudy.design")
