# A made-up pump line with testers side by side, and a bench that mends what they fail.
# Is a third tester worth its price, or would more buffer do?
line:
  stations: pumps.csv
  move_time: 2 s
design:
  pallets: 12
costs:
  required_rate: 92/h
  penalty_per_unit: 12
  pallet: 900
  conveyor: 4000
  floor_space: 400
  hours_per_year: 4000
