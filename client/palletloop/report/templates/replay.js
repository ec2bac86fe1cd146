// Replays the trace on the picture. The trace gives each machine's states, and when each pallet set off for
// each station. On the way, a pallet travels at the conveyor's speed until it meets the one in front.
// Feeders' buffers, and all buffers of a line with very many parts, are shown by their levels instead.
// The report includes this file as a template, so no two opening braces may touch.

/**
 * The data are as picture/replay.py gives them.
 * @typedef {any[]} Step A time, and what holds from then on.
 * @typedef {Record<string, any>} Visit
 * @typedef { {machines: Step[][], levels?: Step[], visits: Visit[]} & Record<string, any>} Station
 * @typedef { {x: number, y: number, r: number} & Record<string, any>} Dot
 * @typedef { {
 *   start: number, end: number, stations: Station[], journeys: [number, Visit[]][],
 *   links: [number, number, string][], teams: {home: number, people: Step[][]}[],
 * } & Record<string, any>} Replay
 */

const SPEEDS = [0.05, 0.2, 1, 2, 5, 10, 20, 50, 100, 500];
/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {(steps: Step[], now: number) => Step} */
const stepAt = (steps, now) => steps.findLast(([from]) => from <= now) ?? [];
/** @param {number} number */
const grouped = (number) => number.toLocaleString("en");

/** Return a function that draws the line as it is at a time. @param {Replay} replay */
function painterOf(replay) {
  const { start, end, stations, colours } = replay;
  const ring = byId("ring");
  const boxes = [...ring.querySelectorAll(".station")];
  const links = new Map(replay.links.map(([origin, target, path]) => [`${origin}>${target}`, path]));
  const leavingTime = (end - start) / 200;

  /** @type {Visit[]} */
  const visits = replay.journeys.flatMap(([pallet, journey]) =>
    journey.map((visit, at) => ({ ...visit, pallet, before: journey[at - 1], next: journey[at + 1] })));
  stations.forEach((station, at) => {
    station.boxes = boxes.splice(0, station.machines.length);
    station.gauge = document.getElementById(`gauge-${at}`);
    station.visits = visits.filter((visit) => visit.station === at).sort((a, b) => a.turn - b.turn);
  });
  const ended = visits.filter(({ left }) => left !== null);
  /** @param {Visit} visit */
  const isMade = ({ station, next }) => station === replay.last && (!next || stations[next.station].isOnMainLine);
  const exits = ended.filter(({ next }) => !next);

  const figures = [...ring.querySelectorAll(".person")];
  const people = replay.teams.flatMap(({ home, people }) => people.map((jobs) => ({ home, jobs, figure: figures.shift() })));

  const measured = new Map();
  /** @param {string} path @param {number} fraction @returns { {x: number, y: number} } */
  function pointOn(path, fraction) {
    if (!measured.has(path)) {
      const element = /** @type {SVGPathElement} */ (document.createElementNS(ring.namespaceURI, "path"));
      element.setAttribute("d", path);
      measured.set(path, { element, length: element.getTotalLength(), points: [] });
    }
    const { element, length, points } = measured.get(path);
    const tenths = Math.round(10 * length * fraction);
    const { x, y } = (points[tenths] ??= element.getPointAtLength(tenths / 10));
    return { x, y };
  }

  // A visit's steps count from 0, the machine that the pallet left, through the spaces to its next machine.
  /** @param {Visit} visit @param {number} step @param {number | null} product */
  function dotAt(visit, step, product) {
    const { spaces, buffer, waysIn, leastBreadth, radii: [inBuffer, inMachine] } = stations[visit.station];
    const origin = stations[visit.origin];
    const wayOut = origin?.waysOut[visit.before.machine ?? 0] ?? "";
    const approach = wayOut + (links.get(`${visit.origin}>${visit.station}`) ?? "");
    const wayIn = waysIn[visit.machine ?? 0];
    const inOrigin = origin?.radii[1] ?? inMachine;
    /** @type {(path: string, fraction: number, from: number, to: number) => Dot} */
    const dot = (path, fraction, from, to) =>
      ({ ...pointOn(path, fraction), r: from + fraction * (to - from), leastBreadth, product });
    if (!spaces) return dot(approach + wayIn, step, inOrigin, inMachine);
    if (step > spaces) return dot(wayIn, step - spaces, inBuffer, inMachine);
    if (step < 1 && approach) return dot(approach, step, inOrigin, inBuffer);
    return dot(buffer, Math.max(step - 1, 0) / Math.max(spaces - 1, 1), inBuffer, inBuffer);
  }

  /** @type {(station: Station, now: number) => Step[]} */
  const spansAt = (station, now) => station.machines.map((machine) => stepAt(machine, now));

  /** @param {Station} station @param {number} now */
  function dotsOf(station, now) {
    const spans = spansAt(station, now);
    const here = station.visits.filter((visit) => (visit.set_off ?? start) <= now && now < (visit.left ?? Infinity));
    const dots = [];
    let limit = station.spaces;
    for (const visit of here) {
      const span = spans.find(([, , , pallet]) => pallet === visit.pallet);
      if (span) {
        const [, state, until, , product] = span;
        const toGo = state === "moving" ? Math.min((until - now) / station.moveTime, 1) : 0;
        dots.push({ ...dotAt(visit, station.spaces + 1 - toGo, product), isMoving: toGo > 0 });
        limit = Math.min(limit, station.spaces - toGo);
      } else {
        const travelled = visit.set_off === null || !replay.moveTime ? Infinity : (now - visit.set_off) / replay.moveTime;
        const step = Math.max(0, Math.min(limit, travelled));
        dots.push({ ...dotAt(visit, step, visit.brings), isMoving: step === 0 || step % 1 !== 0 });
        limit = step - 1;
      }
    }
    return dots;
  }

  // The parts lie at the head of the buffer, and in each machine that holds one.
  /** @param {Station} station @param {number} now */
  function partsOf(station, now) {
    const { spaces, buffer, waysOut, gauge, leastBreadth, radii: [inBuffer, inMachine] } = station;
    const [, level] = stepAt(station.levels ?? [], now);
    const parts = spansAt(station, now).flatMap(([, , , part = null], at) =>
      (part === null ? [] : [{ ...pointOn(waysOut[at], 0), r: 0.7 * inMachine }]));
    if (gauge) {
      gauge.querySelector("[pathLength]").style.strokeDasharray = `0 ${1 - level / spaces} 1`;
      gauge.querySelector("text").textContent = `${grouped(level)} of ${grouped(spaces)}`;
      return parts;
    }
    const queue = Array.from({ length: level }, (_, at) => pointOn(buffer, 1 - at / Math.max(spaces - 1, 1)));
    return [...parts, ...queue.map((point) => ({ ...point, r: 0.7 * inBuffer, leastBreadth: 0.7 * leastBreadth }))];
  }

  // A person walks straight from the last machine to the next, and stays there until called again.
  /** @param { {home: number, jobs: Step[]} } person @param {number} now */
  function placeOf({ home, jobs }, now) {
    /** @type {(job: Step | null) => number[]} */
    const postOf = (job) => (job ? stations[job[3]].posts[job[4]] : stations[home].posts[0]);
    const at = jobs.findLastIndex(([from]) => from <= now);
    if (at < 0) return { point: postOf(jobs[0]?.[1] === "working" ? jobs[0] : null), isFree: true };
    const [from, state, until] = jobs[at];
    const [before, after] = [postOf(jobs[at - 1]), postOf(jobs[at])];
    const done = state === "walking" ? Math.min((now - from) / (until - from), 1) : 1;
    return { point: before.map((value, axis) => value + done * (after[axis] - value)), isFree: now >= until };
  }

  // People at one post stand side by side, with the one who is working in front.
  /** @param {number} now */
  function showPeople(now) {
    const crowds = new Map();
    const placed = people.map((person) => ({ ...person, ...placeOf(person, now) }));
    for (const { figure, point: [x, y], isFree } of placed.sort((a, b) => Number(a.isFree) - Number(b.isFree))) {
      const earlier = crowds.get(`${x} ${y}`) ?? 0;
      crowds.set(`${x} ${y}`, earlier + 1);
      figure?.setAttribute("transform", `translate(${x - 1.7 * replay.personRadius * earlier} ${y})`);
      figure?.classList.toggle("free", isFree);
    }
  }

  // Where belts meet, the model lets pallets pass at the same instant. One then steps aside.
  /** @param {Dot[]} dots */
  function apart(dots) {
    const placed = dots.filter(({ isMoving }) => !isMoving);
    for (const dot of dots.filter(({ isMoving }) => isMoving)) {
      const { x, y, r } = dot;
      const near = placed.filter((other) => Math.abs(other.x - x) + Math.abs(other.y - y) < 20 * r + other.r);
      /** @param {Dot} other */
      const touches = (other) => Math.hypot(other.x - dot.x, other.y - dot.y) < other.r + r;
      for (let turn = 1; near.some(touches); turn++) {
        const distance = 0.35 * r * Math.sqrt(turn);
        Object.assign(dot, { x: x + distance * Math.cos(2.4 * turn), y: y + distance * Math.sin(2.4 * turn) });
      }
      placed.push(dot);
    }
    return placed;
  }

  // A product runs off the end of an open line, and scrap drops from its machine.
  /** @param {Visit} visit @param {number} now */
  function leavingDot(visit, now) {
    const { waysOut, radii: [, r] } = stations[visit.station];
    const [wayOut, gone] = [waysOut[visit.machine], (now - visit.left) / leavingTime];
    const look = { r, product: visit.product, opacity: 1 - gone ** 2 };
    if (isMade(visit)) return { ...pointOn(wayOut + links.get(`${visit.station}>null`), gone), ...look };
    const { x, y } = pointOn(wayOut, 0);
    return { x: x + 12 * gone, y: y + 44 * Math.sqrt(gone), ...look, isScrap: true };
  }

  /** @param {Element} group @param {Dot[]} dots */
  function show(group, dots) {
    while (group.children.length > dots.length) group.lastChild?.remove();
    dots.forEach(({ x, y, r, leastBreadth = 0, product, opacity = 1, isScrap }, at) => {
      const circle = group.children[at] ?? group.appendChild(document.createElementNS(ring.namespaceURI, "circle"));
      const heading = replay.isRing ? Math.atan2(x, -y) : 0;
      const values = {
        cx: x.toFixed(2),
        cy: y.toFixed(2),
        r: r.toFixed(2),
        class: isScrap ? "scrap" : product === null ? "empty" : "",
        fill: colours[product ?? 0],
        "stroke-width": product === null ? Math.max(r / 7, 0.5) : r / 15,
        style: `opacity: ${opacity}; transform: rotate(${heading}rad) scaleY(${Math.max(leastBreadth / r, 1)})`,
      };
      for (const [name, value] of Object.entries(values)) circle.setAttribute(name, String(value));
    });
  }

  /** @param {number} time */
  function draw(time) {
    const now = Math.min(time, end - 1e-6);
    for (const station of stations) {
      spansAt(station, now).forEach(([, state], at) => station.boxes[at].setAttribute("class", `station ${state}`));
    }
    show(byId("pallets"), apart(stations.flatMap((station) => dotsOf(station, now))));
    show(byId("parts"), stations.filter(({ levels }) => levels).flatMap((station) => partsOf(station, now)));
    showPeople(now);
    const leaving = exits.filter(({ left }) => left <= now && now < left + leavingTime);
    show(byId("leaving"), leaving.map((visit) => leavingDot(visit, now)));
    const made = `${replay.isRough ? "about " : ""}${grouped(stepAt(replay.made, now)[1])} ${replay.madeWords}`;
    byId("clock").textContent = `${grouped(Math.floor(time - start))} s, ${made}`;
  }

  return draw;
}

/**
 * Put the replay on the picture and its controls. Return a function that pauses it, and says if it was playing.
 * @param {Replay} replay
 */
export function showReplay(replay) {
  const { start, end } = replay;
  const play = byId("play");
  const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
  const slider = /** @type {HTMLInputElement} */ (byId("time"));
  const draw = painterOf(replay);
  let now = start;
  let frame = 0;

  /** @param {number} time */
  function goTo(time) {
    now = time;
    slider.value = String(time);
    draw(time);
  }

  /** @param {number} [before] */
  function run(before) {
    frame = requestAnimationFrame((stamp) => {
      const later = now + (Math.min(stamp - (before ?? stamp), 250) / 1000) * Number(speed.value);
      goTo(later > end ? start : later);
      run(stamp);
    });
  }

  function pause() {
    const wasPlaying = frame !== 0;
    cancelAnimationFrame(frame);
    frame = 0;
    play.textContent = "Play";
    return wasPlaying;
  }

  play.onclick = () => {
    if (pause()) return;
    play.textContent = "Pause";
    run();
  };
  Object.assign(slider, { min: start, max: end, oninput: () => goTo(Number(slider.value)) });
  const speeds = SPEEDS.filter((times) => times >= 1 || end - start < 60);
  speed.replaceChildren(...speeds.map((times) => new Option(`${times}×`, String(times))));
  // A speed at which the trace lasts a minute or more.
  speed.value = String(speeds.findLast((times) => times * 60 <= end - start) ?? speeds[0]);
  goTo(start);
  return pause;
}
