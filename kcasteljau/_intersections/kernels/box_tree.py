"""A complete binary tree of boxes. Node 1 is the root, k has the children 2k and 2k + 1, and the leaves are last."""

import math

from ..._compiler.build import kernel
from ..._compiler.decorators import Array, inline
from ..._simd.views import Floats2, Indices1, Out2

Box = tuple[float, float, float, float]
"""The least x and y, and the greatest."""

_EMPTY = math.inf, math.inf, -math.inf, -math.inf


@inline
def _joined(a: Box, b: Box) -> Box:
    return min(a[0], b[0]), min(a[1], b[1]), max(a[2], b[2]), max(a[3], b[3])


@inline
def box_of(vertices: Array, starts: Array, curve: int) -> Box:
    box = _EMPTY
    for j in range(starts[curve], starts[curve + 1]):
        box = _joined(box, (vertices[j, 0], vertices[j, 1], vertices[j, 0], vertices[j, 1]))
    return box


@inline
def _node(tree: Array, k: int) -> Box:
    return tree[k, 0], tree[k, 1], tree[k, 2], tree[k, 3]


@inline
def following(node: int) -> int:
    """The next node after this one's subtree, depth first; 0 at the end."""
    while node & 1:
        node >>= 1
    return node + 1 if node else 0


@inline
def touching_leaf(tree: Array, box: Box, node: int) -> int:
    """The first leaf from this node on whose box touches the given one; 0 if there is none."""
    while node:
        x0, y0, x1, y1 = _node(tree, node)
        if not ((x0 <= box[2]) & (box[0] <= x1) & (y0 <= box[3]) & (box[1] <= y1)):
            node = following(node)
        elif 2 * node < tree.shape[0]:
            node *= 2
        else:
            break
    return node


@kernel
def fill_tree(vertices: Floats2, starts: Indices1, order: Indices1, tree: Out2) -> int:
    """The leaves are the curves in that order, and then empty boxes."""
    leaves = tree.shape[0] // 2
    for node in range(2 * leaves - 1, 0, -1):
        box = _EMPTY
        if node < leaves:
            box = _joined(_node(tree, 2 * node), _node(tree, 2 * node + 1))
        elif node - leaves < order.shape[0]:
            box = box_of(vertices, starts, order[node - leaves])
        tree[node, 0], tree[node, 1], tree[node, 2], tree[node, 3] = box
    return 0
