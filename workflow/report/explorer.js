// Draws the explorer's tables. Every number comes from them; no cascade is computed here.
"use strict";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [320, 236, 42, 308, 10, 196];
const SERIES = ["n_ab", "n_a", "n_b"]; // in the order of a row, after its round

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function ticks([low, high], whole) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 6));
  const round = [1, 2, 5, 10].map((k) => k * unit).find((step) => (high - low) / step <= 6);
  const step = whole ? Math.max(1, round) : round;
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, k) => +((first + k) * step).toPrecision(6));
}

function range(values) {
  return [values[0], values.length > 1 ? values.at(-1) : values[0] + 1];
}

function nearest(values, target) {
  const distances = values.map((value) => Math.abs(value - target));
  return distances.indexOf(Math.min(...distances));
}

// Empties the picture, draws its axes, and returns the means to draw in its coordinates.
function chart(svg, across, up, acrossLabel, upLabel, whole = false) {
  const scale = ([low, high], from, to) => (value) =>
    from + ((to - from) * (Math.min(high, Math.max(low, value)) - low)) / (high - low);
  const [x, y] = [scale(across, LEFT, RIGHT), scale(up, BOTTOM, TOP)];
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  for (const at of ticks(across, whole)) {
    add(svg, "path", { class: "axis", d: `M${x(at)},${BOTTOM}v4` });
    add(svg, "text", { x: x(at), y: BOTTOM + 17 }, at);
  }
  for (const at of ticks(up)) {
    add(svg, "path", { class: "axis", d: `M${LEFT},${y(at)}h-4` });
    add(svg, "text", { class: "up", x: LEFT - 7, y: y(at) + 4 }, at);
  }
  add(svg, "path", { class: "axis", d: `M${LEFT},${TOP}V${BOTTOM}H${RIGHT}` });
  add(svg, "text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 5 }, acrossLabel);
  add(svg, "text", { transform: `translate(11,${(TOP + BOTTOM) / 2}) rotate(-90)` }, upLabel);
  const joined = (points) => points.map(([u, v]) => `${x(u)},${y(v)}`).join(" ");
  return {
    line: (name, points) => add(svg, "polyline", { class: name, points: joined(points) }),
    area: (name, points) => add(svg, "polygon", { class: name, points: joined(points) }),
    dot: (name, [u, v], r) => add(svg, "circle", { class: name, cx: x(u), cy: y(v), r }),
  };
}

function drawPhases(svg, { betas, sizes, critical }, beta, p) {
  const plot = chart(svg, range(sizes), range(betas), "attack size p", "influence β");
  const edge = (values) => values.map((value, k) => [value, betas[k]]);
  const leftOf = (name, values) =>
    plot.area(name, [[0, betas[0]], ...edge(values), [0, betas.at(-1)]]);
  leftOf("collapse", betas.map(() => 1));
  leftOf("a_only", critical.p_a);
  leftOf("b_only", critical.p_b);
  leftOf("separate", critical.p_a.map((value, k) => Math.min(value, critical.p_b[k])));
  leftOf("dual", critical.p_ab);
  plot.line("joint", edge(critical.p_joint));
  plot.line("guide", [[0, beta], [1, beta]]);
  plot.dot("point", [p, beta], 5);
}

// Back to front, each narrower than the last, so that curves which coincide all stay in sight.
function eachSeries(draw) {
  [1, 2, 0].forEach((k, depth) => draw(SERIES[k], k + 1, 2 - depth));
}

function drawCurves(svg, sizes, cascades, chosen) {
  const plot = chart(svg, range(sizes), [0, 1], "attack size p", "final size");
  const point = (k, column) => [sizes[k], cascades[k].rounds.at(-1)[column]];
  plot.line("guide", [[sizes[chosen], 0], [sizes[chosen], 1]]);
  eachSeries((name, column) => plot.line(name, sizes.map((_, k) => point(k, column))));
  eachSeries((name, column, size) => plot.dot(name, point(chosen, column), 2.5 + 1.5 * size));
}

function drawRounds(svg, { rounds }) {
  const plot = chart(svg, [0, Math.max(1, rounds.at(-1)[0])], [0, 1], "round", "size", true);
  eachSeries((name, column, size) => {
    const points = rounds.map((row) => [row[0], row[column]]);
    plot.line(name, points);
    if (points.length <= 20) points.forEach((point) => plot.dot(name, point, 1.8 + 1.1 * size));
  });
}

function story({ gone: [both, a, b] }) {
  if (both === null) return "Some nodes keep both layers.";
  if (a === null && b === null) return `Both layers live, but from round ${both} no node has both.`;
  const fate = (layer, round) =>
    round === null ? `${layer} survives` : `${layer} collapses in round ${round}`;
  return `Layer ${fate("A", a)}, and layer ${fate("B", b)}.`;
}

function explore(box) {
  const part = (name) => box.querySelector(`[data-part="${name}"]`);
  const data = JSON.parse(part("tables").textContent);
  const grids = { beta: data.betas, p: data.sizes };

  function show() {
    const [row, column] = [part("beta").valueAsNumber, part("p").valueAsNumber];
    const cascade = data.cascades[row][column];
    for (const [name, values] of Object.entries(grids)) {
      const value = values[part(name).valueAsNumber];
      part(name).setAttribute("aria-valuetext", value);
      part(`${name}-value`).textContent = value;
    }
    SERIES.forEach((name, k) => (part(name).textContent = cascade.rounds.at(-1)[k + 1].toFixed(4)));
    part("story").textContent = story(cascade);
    drawPhases(part("phases"), data, data.betas[row], data.sizes[column]);
    drawCurves(part("curves"), data.sizes, data.cascades[row], column);
    drawRounds(part("rounds"), cascade);
  }

  function moveTo(target) {
    for (const [name, values] of Object.entries(grids)) {
      part(name).value = nearest(values, target[name]);
    }
    show();
  }

  for (const [name, values] of Object.entries(grids)) {
    part(name).max = values.length - 1;
    part(name).addEventListener("input", show);
  }
  part("phases").addEventListener("click", ({ clientX, clientY }) => {
    const toPicture = part("phases").getScreenCTM().inverse();
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toPicture);
    const along = ([low, high], share) => low + share * (high - low);
    moveTo({
      p: along(range(data.sizes), (x - LEFT) / (RIGHT - LEFT)),
      beta: along(range(data.betas), (y - BOTTOM) / (TOP - BOTTOM)),
    });
  });
  moveTo({ beta: +box.dataset.beta, p: +box.dataset.p });
  box.hidden = false;
}

document.querySelectorAll(".explorer").forEach(explore);
