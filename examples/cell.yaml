# A made-up machining cell, in which one person tends three machines and another gauges and packs.
# Does one more machinist pay, or would more conveyor do?
line:
  stations: cell.csv
  layout: open
  move_time: 1 s
  teams:
    - {name: Machinists, size: 1, walk_time: 3 s, cost: 48000, max_size: 3}
    - {name: Inspector, walk_time: 2 s}
costs:
  required_rate: 56/h
  penalty_per_unit: 9
  existing: true
  conveyor: 1500
  floor_space: 200
  hours_per_year: 2000
