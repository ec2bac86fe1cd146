"""Each accelerator beside the kernel that knows every rule. One stays only while it is twice as fast."""

from dataclasses import replace
from functools import partial

from palletloop_service.engines import compiled
from palletloop_service.engines.draws.laws import laws_of
from palletloop_service.model.line import Design, Run
from palletloop_service.web.schemas.line import LineSchema, to_line

from .speed import SCENARIO, designs, seconds

if __name__ == "__main__":
    short = to_line(LineSchema().load(SCENARIO.line))
    usual = [Design(design.buffers, design.pallets) for design in designs(200)]
    full = [design._replace(pallets=design.positions(short)) for design in usual[:20]]
    tight = [Design((1,) * 10, 14)] * 200
    longer = replace(short, stations=short.stations * 10, operators=4)
    for_longer = [Design(design.buffers, design.pallets) for design in designs(20, stations=100)]
    for name, line, batch, replications in [
        ("vector, 8 lanes", short, usual, 8),
        ("vector, 1 lane", short, tight, 1),
        ("conservative, 1 replication", short, usual, 1),
        ("conservative, 100 stations", longer, for_longer, 8),
        ("full ring", short, full, 8),
    ]:
        count = partial(compiled.count, line, laws_of(line, Run()), batch, Run(replications=replications))
        took = seconds({str(choice): partial(count, accelerate=choice) for choice in (False, True)})
        print(f"{name}: {took['False'] / took['True']:.1f}× the kernel")
