# A made-up canning line. Each machine is given by its rate, and one buffer space holds a can.
line:
  stations: cans.csv
  layout: open
  operators: 2
costs:
  required_rate: 405/min
  penalty_per_unit: 0.03
  existing: true
  conveyor: 20
  floor_space: 1
  assembly_value: 0.15
  hours_per_year: 6000
