"""Trees to and from DendroPy."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ._errors import require
from ._flat import FlatTree, add_value, preorder, take_label, take_number, take_rooting


def to_tree_list(trees: Iterable[FlatTree], taxon_namespace: Any) -> Any:
    dendropy = require("dendropy", "dendropy")
    if taxon_namespace is None:
        taxon_namespace = dendropy.TaxonNamespace(is_case_sensitive=True)
    # The namespace's own search takes time in proportion to its size.
    taxa = {taxon.label: taxon for taxon in reversed(taxon_namespace)}
    made = dendropy.TreeList(taxon_namespace=taxon_namespace)
    for flat in trees:
        inner = set(flat.parents)
        nodes: list[Any] = []
        for parent, values in zip(flat.parents, flat.nodes):
            node = dendropy.Node(edge_length=take_number(values, "length"))
            label = take_label(values)
            if label is None or len(nodes) in inner:
                node.label = label
            else:
                if label not in taxa:
                    taxa[label] = taxon_namespace.new_taxon(label)
                node.taxon = taxa[label]
            _annotate(node, values)
            nodes.append(node if parent is None else nodes[parent].add_child(node))

        tree = dendropy.Tree(seed_node=nodes[0], taxon_namespace=taxon_namespace)
        tree.is_rooted = take_rooting(flat.values)
        tree.weight = take_number(flat.values, "W")
        if "name" in flat.values:
            tree.label = str(flat.values.pop("name"))
        _annotate(tree, flat.values)
        made.append(tree)
    return made


def flatten(tree: Any) -> FlatTree:
    parents, nodes = preorder(tree.seed_node, lambda node: node.child_nodes())
    rooting = None if tree.is_rooted is None else "R" if tree.is_rooted else "U"
    values = _with_annotations({"name": tree.label, "rooting": rooting}, tree)
    if tree.weight is not None:
        add_value(values, "W", tree.weight)
    return FlatTree(parents, list(map(_values_of, nodes)), values)


def _values_of(node: Any) -> dict[str, Any]:
    label = node.label if node.taxon is None else node.taxon.label
    values = {"label": None if label is None else str(label), "length": node.edge.length}
    if node.label not in (None, label):
        add_value(values, "label", node.label)
    if node.edge.label is not None:
        values["edge_label"] = node.edge.label
    return _with_annotations(values, node, node.edge)


def _annotate(item: Any, values: dict[str, Any]) -> None:
    for name, value in values.items():
        if name == "comment" and isinstance(value, str):
            item.comments.append(value)
        else:
            item.annotations.add_new(name, value)


def _with_annotations(values: dict[str, Any], *items: Any) -> dict[str, Any]:
    for item in items:
        # Asking for `annotations` would give the item a set of its own.
        for annotation in item.annotations if item.has_annotations else ():
            add_value(values, str(annotation.name), annotation.value)
        for comment in item.comments:
            add_value(values, "comment", comment)
    return values
