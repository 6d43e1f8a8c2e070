"""The minimized reachability tree of Bhattacharjee and Das. Definitions and theorems are numbered as in their paper.

A rule on d states gives an output to each word of `width` cells. Such a word, read as a number r in base d, is a
*rule min term*, or RMT, and its output is f[r] (Definition 1). The RMTs that differ only in their first cell are an
*equivalent set* (Definition 2). Those that differ only in their last cell are a *sibling set* (Definition 3).
Neighbouring cells read words that overlap in all but one cell. So if a cell reads the RMT r, then the next cell reads
one of the sibling set that starts at d·r mod d^width.

The *reachability tree* (Definition 4) reads an image from the left, one cell at each level. A node lists the RMTs that
the next cell can read, given the outputs so far. A ring must close, so the node keeps them apart by how the row began:
its k-th set has those that can follow if cell 0 read an RMT of sibling set k. The root is thus the list of all sibling
sets. To go down the edge for an output, keep the RMTs that give it, and replace each by the siblings that follow it.

The paper's rule 01001011 sends the RMTs 2, 4, 5 and 7 to 0. So the first edge of its tree goes like this:

    the root             {0,1}  {2,3}  {4,5}  {6,7}
    those that give 0    ∅      {2}    {4,5}  {7}
    the child            ∅      {4,5}  {0-3}  {6,7}

After n outputs, the next cell is cell 0 again. So the outputs have a predecessor iff, for some k, the k-th set has come
back to sibling set k. The rule is reversible iff that holds at all d^n nodes of level n. Equal nodes have equal
subtrees, so the *minimized* tree (Section 5) keeps only one of each, and that is often a few dozen.

| File | Its job |
|---|---|
| `stages.py` | From a node to its children, for any width and boundary, and for a rule that differs from cell to cell |
| `grow.py` | The unique nodes level by level, the conditions that they must meet, and the verdict |
| `orphans.py` | A row with no predecessor, to show with an irreversible verdict |

docs/paper.md lists where we depart from the paper, and why.
"""
