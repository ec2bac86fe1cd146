# A palletloop scenario. Change it to your line, then run:  palletloop optimize THIS_FILE --out out
# A bare time is in seconds; 1.5 min, 2 h and 0:01:30 work too. Commented lines show defaults or choices.

line:
  # In the order that pallets visit them. Or name a table:  stations: stations.xlsx
  stations:
    - name: Load
      cycle_time: 5 s
    - name: Press
      cycle_time: 5 s
      jam_probability: 3%   # of cycles
      clear_time: {distribution: exponential, mean: 36 s}
    - name: Weld
      cycle_time: 5 s
      mtbf: 1 h             # of working time
      repair_time: {distribution: lognormal, mean: 4 min, sd: 2 min}
    - name: Unload
      cycle_time: {distribution: triangular, low: 3 s, mode: 4 s, high: 6 s}
      # Any station may also have these; most need none:
      # machines: 2             # side by side; with machine_cost and max_machines, optimize chooses
      # scrap_probability: 1%
      # rework_probability: 5%  # worked again in place, or at a station with  rework_for: Unload
      # cycle_times: {Large: 7 s}
      # changeover_time: 2 min
  # upgrades:               # priced projects, among which optimize chooses
  #   - {name: New feeder, station: Press, price: 12000, scale: {jam_probability: 0.5}}
  # products: Small=30,Large=12   # in batches; or Small=70%,Large=30%, in a random order
  # layout: loop            # or open: no pallets, and the first buffer is 0
  move_time: 1 s            # one position; or give pallet_length: 300 mm and conveyor_speed: 18 m/min
  operators: 1              # technicians, who clear jams and breakdowns
  # uncertainty: 20%        # how far off the stop data may be; a station may have this key too
  # release: train          # or singulated, for zero-pressure zones

design:                     # the line today; optimize shows the saving against it
  buffers: [2, 2, 2, 2]     # spaces in front of each station
  pallets: 6

costs:
  required_rate: 485/h      # or 3900/shift, /day, /week, 1000000/year, or a takt time: 7.4 s
  penalty_per_unit: 10      # for each product short of that; or, or as well, these two:
  # penalty_per_day_late: 2000
  # overtime_per_hour: 300
  existing: true            # the design above is owned, so only additions cost
  # budget: 60000           # the most that may be spent
  # currency: EUR
  # pallet: 500
  # conveyor: 15000         # to buy one position
  # floor_space: 1500       # a year, for one unit of floor
  # floor: loop             # the area inside the loop; or linear: a unit for each position
  # operator: 0             # a year, each
  # assembly_value: 100
  # holding_rate: 10%
  # interest_rate: 10%
  # life_years: 10
  # hours_per_shift: 8
  # breaks_per_shift: 0 min
  # shifts_per_day: 1
  # days_per_year: 260

run:                        # for simulate, cost and compare; `palletloop diagnose` recommends these
  length: 12 h
  warmup: 1 h
  replications: 10
  # seed: 1

search:
  min_buffer: 1             # one for all, or a list; 0 lets stations stand back to back
  # max_buffer: 20          # left out, as large as pays
  # max_pallets: 60
  # fixed_buffers: [Load]   # these keep their present size
  # max_spaces: 40
  # max_operators: 3        # choose the technicians too; needs costs.operator
  # objective: cost         # or meet-rate, or max-rate
