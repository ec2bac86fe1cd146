# %% Explore a line with pandas. Run it as a script, or cell by cell in an editor.
from pathlib import Path

import pandas as pd

import palletloop

client = palletloop.Client()
line = palletloop.load_scenario(Path(__file__).with_name("gearbox.yaml"), length="500 h", warmup="5 h")

# %% Where does each station's time go today?
today = client.simulate(line, engine="compiled")
print(pd.DataFrame(today.stations).set_index("name").round(3))
print(today.bottleneck.station, today.bottleneck.explanation)

# %% The annual cost of even buffers, all on the same random numbers.
designs = [palletloop.Design([size] * 8, pallets) for size in (1, 2, 3, 4) for pallets in (10, 13, 16)]
costs = pd.DataFrame(
    {"buffers": cost.design.buffers[0], "pallets": cost.design.pallets, "cost": cost.cost.total}
    for cost in client.cost_batch(line, designs)
)
print(costs.pivot(index="buffers", columns="pallets", values="cost").round(-2))

# %%
client.close()
