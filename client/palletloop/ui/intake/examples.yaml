# The examples on Start. All are made up, and each scenario is in the shape that the page edits.
- name: Gearbox assembly
  about: A pallet loop that falls short of its demand. Which projects are worth the budget?
  scenario:
    line:
      stations:
        - {name: Load housing, cycle_time: 24 s}
        - {name: Press bearing, cycle_time: 27 s, jam_probability: 2%, clear_time: {distribution: exponential, mean: 60 s}}
        - {name: Feed circlip, cycle_time: 26 s, jam_probability: 6%, clear_time: {distribution: exponential, mean: 75 s}}
        - {name: Screw cover, cycle_time: 28 s, jam_probability: 2%, clear_time: {distribution: exponential, mean: 45 s}}
        - {name: Leak test, cycle_time: 30 s, mtbf: 4 h, repair_time: {distribution: exponential, mean: 10 min}}
        - {name: Unload, cycle_time: 20 s}
      move_time: 2 s
      upgrades:
        - {name: New bowl feeder, station: Feed circlip, price: 14000, scale: {jam_probability: 0.3}}
        - {name: Faster leak tester, station: Leak test, price: 38000, set: {cycle_time: 26 s}}
        - {name: Second screwdriver, station: Screw cover, price: 21000, set: {cycle_time: 22 s}}
    design: {buffers: [2, 2, 2, 2, 2, 2], pallets: 11}
    costs:
      {required_rate: 110/h, penalty_per_unit: 6, budget: 60000, currency: EUR, existing: true, pallet: 900,
       conveyor: 2500, floor_space: 100, assembly_value: 120, hours_per_shift: 8, shifts_per_day: 2, days_per_year: 240}
- name: Packing line
  about: An open line of fast machines that break down. How much accumulation pays?
  scenario:
    line:
      layout: open
      stations:
        - {name: Case packer, cycle_time: 30/min, mtbf: 40 min, repair_time: {distribution: exponential, mean: 2 min}}
        - {name: Sealer, cycle_time: 34/min, mtbf: 1 h, repair_time: {distribution: exponential, mean: 1.5 min}}
        - {name: Labeller, cycle_time: 33/min, mtbf: 25 min, repair_time: {distribution: exponential, mean: 1 min}}
        - {name: Palletiser, cycle_time: 32/min, mtbf: 50 min, repair_time: {distribution: exponential, mean: 3 min}}
      operators: 2
    design: {buffers: [0, 8, 8, 8]}
    costs:
      {required_rate: 27/min, penalty_per_unit: 0.4, currency: EUR, existing: true, conveyor: 400, floor_space: 30,
       assembly_value: 12, hours_per_shift: 8, shifts_per_day: 2, days_per_year: 240}
    search: {max_buffer: 120}
- name: Machining cell
  about: One person tends three machines. Does a second one pay?
  scenario:
    line:
      layout: open
      stations:
        - {name: Saw, cycle_time: 45 s, worker: Machinists, manual_time: 18 s}
        - {name: Turn, cycle_time: 55 s, worker: Machinists, manual_time: 22 s}
        - {name: Mill, cycle_time: 52 s, worker: Machinists, manual_time: 24 s}
        - {name: Gauge and pack, cycle_time: 40 s, scrap_probability: 1.5%}
      move_time: 1 s
      teams:
        - {name: Machinists, size: 1, walk_time: 3 s, cost: 48000, max_size: 3}
    design: {buffers: [0, 2, 2, 2]}
    costs:
      {required_rate: 56/h, penalty_per_unit: 9, currency: EUR, existing: true, conveyor: 1500, floor_space: 200,
       assembly_value: 40, hours_per_shift: 8, shifts_per_day: 1, days_per_year: 250}
- name: Motor line
  about: A loop with a feeder, two testers and a repair bench. Is a third tester worth its price?
  scenario:
    line:
      stations:
        - {name: Load housing, cycle_time: 22 s}
        - {name: Wind stator, cycle_time: 25 s, feeds: Marry, mtbf: 2 h, repair_time: {distribution: exponential, mean: 6 min}}
        - {name: Marry, cycle_time: 24 s, jam_probability: 2%, clear_time: {distribution: exponential, mean: 50 s}}
        - {name: Test, cycle_time: 56 s, machines: 2, max_machines: 3, machine_cost: 70000, rework_probability: 5%}
        - {name: Repair bench, cycle_time: 200 s, rework_for: Test}
        - {name: Unload, cycle_time: 18 s}
      move_time: 1 s
    design: {buffers: [3, 4, 2, 3, 2, 2], pallets: 10}
    costs:
      {required_rate: 125/h, penalty_per_unit: 8, currency: EUR, existing: true, pallet: 900, conveyor: 4000,
       floor_space: 100, assembly_value: 90, hours_per_shift: 8, shifts_per_day: 2, days_per_year: 240}
