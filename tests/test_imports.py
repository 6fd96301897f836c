"""`make lint` checks floors and siblings, which leaves circles through a folder's `__init__`."""

import grimp
import networkx as nx


def test_no_module_imports_itself_by_any_route():
    modules = grimp.build_graph("benchmarks", "discretize", "lpgame", "validation", cache_dir=None)
    imports = nx.DiGraph({name: modules.find_modules_directly_imported_by(name) for name in modules.modules})
    assert imports.has_edge("lpgame.paper", "validation.known")
    assert [circle for circle in nx.strongly_connected_components(imports) if len(circle) > 1] == []
