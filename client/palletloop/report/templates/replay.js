// Replays the trace on the ring. The trace gives each station's states; between stations a pallet
// travels at the conveyor's speed until it meets the one in front.
(() => {
  const byId = (id) => document.getElementById(id);
  const { trace, buffers, moveTime, degrees, radius, palletSize } = JSON.parse(byId("replay").textContent);
  const boxes = document.querySelectorAll("#ring .station");
  const [play, speed, slider] = ["play", "speed", "time"].map(byId);

  const departures = trace.stations.map(({ spans }) =>
    spans
      .filter((span, at) => span.pallet !== null && at + 1 < spans.length && spans[at + 1].pallet !== span.pallet)
      .map((span) => ({ pallet: span.pallet, time: span.end })));
  let position = -1;
  const stations = trace.stations.map(({ pallets, spans }, at) => ({
    spans,
    position: (position += buffers[at] + 1),
    arrivals: [...pallets.map((pallet) => ({ pallet, time: -Infinity })), ...departures.at(at - 1)],
  }));
  const dots = new Map(trace.stations.flatMap(({ pallets }) => pallets).map((pallet) => {
    const dot = byId("pallets").appendChild(document.createElementNS(byId("ring").namespaceURI, "circle"));
    dot.setAttribute("r", palletSize);
    return [pallet, dot];
  }));

  function place(pallet, position) {
    const angleOf = (whole) => (whole < 0 ? degrees.at(whole) - 360 : degrees[Math.min(whole, degrees.length - 1)]);
    const whole = Math.floor(position);
    const angle = ((angleOf(whole) + (position - whole) * (angleOf(whole + 1) - angleOf(whole))) * Math.PI) / 180;
    dots.get(pallet).setAttribute("cx", (radius * Math.sin(angle)).toFixed(2));
    dots.get(pallet).setAttribute("cy", (-radius * Math.cos(angle)).toFixed(2));
  }

  function draw(now) {
    const movedSince = (time) => (moveTime ? (now - time) / moveTime : Infinity);
    const gone = departures.map((own) => own.filter(({ time }) => time <= now).length);
    stations.forEach(({ spans, position, arrivals }, at) => {
      const span = spans.findLast(({ start }) => start <= now);
      boxes[at].setAttribute("class", `station ${span.state}`);
      let limit = position - 1;
      if (span.pallet !== null) limit = span.state === "moving" ? position - (span.end - now) / moveTime : position;
      for (const { pallet, time } of arrivals.slice(gone[at])) {
        if (time > now) break;
        const travelled = position - buffers[at] - 1 + movedSince(time);
        const reached = pallet === span.pallet ? limit : Math.max(position - buffers[at] - 1, Math.min(limit, travelled));
        place(pallet, reached);
        limit = reached - 1;
      }
    });
    byId("clock").textContent = `${Math.floor(now - trace.start).toLocaleString("en")} s, ${gone.at(-1)} made`;
    slider.value = now;
  }

  let now = trace.start;
  let frame = null;
  function run(before) {
    frame = requestAnimationFrame((stamp) => {
      now += (Math.min(stamp - (before ?? stamp), 250) / 1000) * speed.value;
      if (now > trace.end) now = trace.start;
      draw(now);
      run(stamp);
    });
  }
  play.onclick = () => {
    if (frame === null) run();
    else frame = cancelAnimationFrame(frame) ?? null;
    play.textContent = frame === null ? "Play" : "Pause";
  };
  Object.assign(slider, { min: trace.start, max: trace.end, oninput: () => draw((now = Number(slider.value))) });
  // A speed at which the trace lasts a minute or more.
  speed.value = [...speed.options].findLast(({ value }) => value * 60 <= trace.end - trace.start)?.value ?? 1;
  draw(now);
})();
