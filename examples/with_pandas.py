# %% Explore a line with pandas. Run it as a script, or cell by cell in an editor.
from pathlib import Path

import palletloop

client = palletloop.Client()
line = palletloop.load_scenario(Path(__file__).with_name("gearbox.yaml"), length="500 h", warmup="5 h")

# %% Where does each station's time go today?
today = client.simulate(line, engine="compiled")
print(today.to_frame().set_index("name").round(3))
print(today.bottleneck.name, today.bottleneck.explanation)

# %% The annual cost of even buffers, all on the same random numbers.
designs = [palletloop.Design(size, pallets) for size in (1, 2, 3, 4) for pallets in (10, 13, 16)]
costs = client.cost_batch(line, designs).to_frame()
print(costs.pivot(index="spaces", columns="pallets", values="total").round(-2))

# %%
client.close()
