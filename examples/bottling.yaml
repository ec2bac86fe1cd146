# A made-up bottling line. It is open: nothing goes round, so it has no pallets.
# One product is a case of twelve bottles, and one buffer space holds a case.
line:
  stations: bottling.csv
  layout: open
  move_time: 0.3 s
  operators: 2
costs:
  required_rate: 490/h
  penalty_per_unit: 2
  conveyor: 1200
  floor_space: 150
  assembly_value: 15
  hours_per_year: 4000
search:
  max_buffer: 60
