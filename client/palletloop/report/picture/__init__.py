"""The report's picture of the line, and the data of its replay.

`track` lays the line out along one long belt, and `shapes` bends that into a ring or folds it into rows.
`drawing` turns either into boxes and paths, along which `replay` moves the pallets. Where they are too many
to follow, `flow` gives the buffers' levels instead.
"""
