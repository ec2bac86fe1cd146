"""The report's picture of the line, and the data of its replay.

`plan` says what leads where, and `track` lays that out along one long belt. `ring` bends the belt round and
`rows` folds it. `drawing` turns either into boxes and paths, along which `replay` moves the pallets.
"""
