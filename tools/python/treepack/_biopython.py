"""Trees to and from Biopython's Bio.Phylo."""

from __future__ import annotations

import io
import re
from typing import Any

from . import _native, _options
from ._errors import require
from ._flat import FlatTree, add_value, preorder, take_label, take_number, take_rooting
from ._schema import value_names

_SUPPORT = re.compile(r"\d+(\.\d+)?([eE][-+]?\d+)?", re.ASCII)
# Its readers of NEXUS keep a comment's brackets, and those of Newick do not.
_ANNOTATIONS = re.compile(r"(?:\[&[^\[\]]*\])+|(&[^\[\]]*)")


def unflatten(flat: FlatTree) -> Any:
    newick = require("Bio.Phylo.Newick", "biopython")
    inner = set(flat.parents)
    clades: list[Any] = []
    for parent, values in zip(flat.parents, flat.nodes):
        name, confidence = take_label(values), take_number(values, "confidence")
        # As Biopython's own reader does.
        if len(clades) in inner and confidence is None and name and _SUPPORT.fullmatch(name):
            confidence = int(name) if name.isdigit() else float(name)
            name = None
        clade = newick.Clade(branch_length=take_number(values, "length"), name=name,
                             confidence=confidence, comment=values.pop("comment", None))
        clade.annotations = values
        if parent is not None:
            clades[parent].clades.append(clade)
        clades.append(clade)

    weight = take_number(flat.values, "W")
    tree = newick.Tree(root=clades[0], rooted=bool(take_rooting(flat.values)),
                       name=flat.values.pop("name", None), weight=1.0 if weight is None else weight)
    tree.annotations = flat.values
    return tree


def flatten(tree: Any) -> FlatTree:
    parents, clades = preorder(tree.root, lambda clade: clade.clades)
    nodes = []
    for clade, commented in zip(clades, _read_comments(clades)):
        node = {"label": clade.name, "length": clade.branch_length}
        if clade.confidence is not None:
            is_label = clade.name is None and clade.clades
            node.update({"label": str(clade.confidence)} if is_label
                        else {"confidence": clade.confidence})
        for name, value in [*commented.items(), *getattr(clade, "annotations", {}).items()]:
            add_value(node, name, value)
        nodes.append(node)

    if tree.root is tree:  # A clade, which has no values but its node's.
        return FlatTree(parents, nodes, {})
    # Biopython says False also where the text said nothing.
    values = {"name": tree.name or None, "rooting": "R" if tree.rooted else None}
    if getattr(tree, "weight", None) not in (None, 1):
        values["W"] = tree.weight
    for name, value in getattr(tree, "annotations", {}).items():
        add_value(values, name, value)
    return FlatTree(parents, nodes, values)


def _read_comments(clades: list[Any]) -> list[dict[str, Any]]:
    """Biopython leaves annotations unparsed, so the library reads them, as leaves of one tree."""
    found: list[dict[str, Any]] = [{} for _ in clades]
    leaves, annotated = [], []
    for clade, values in zip(clades, found):
        comment = getattr(clade, "comment", None)
        if match := _ANNOTATIONS.fullmatch(str(comment)):
            leaves.append(f"x[{comment}]" if match[1] else f"x{comment}")
            annotated.append(values)
        elif comment:
            values["comment"] = comment
    if not leaves:
        return found

    options = _options.writing("fast", None, 1, None)
    options.dialect = "newick"
    text = io.BytesIO(f"({','.join(leaves)});".encode())
    reader, _ = _native.open_text(text.read, options, None, None)
    block = reader.block_of(0)
    for name in value_names(reader.schema()[1]):
        cells: list[Any] = []
        block.column(0, False, name).append_to(cells)
        for values, cell in zip(annotated, cells[1:]):
            if cell is not None and name != "label":
                values[name] = cell
    return found
