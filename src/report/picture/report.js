"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const maps = [...document.querySelectorAll("svg.map")];
const tip = document.getElementById("tip");
const panels = data.panels.map(({ nodes, design }) => {
  const { hundredths, names, demands, sites } = nodes ?? data.panels[0].nodes;
  return { ...design, hundredths, names, demands: new Map(demands), sites: new Map(sites), loads: new Map(design.loads) };
});

const HOVER_PIXELS = 9;
const MOST_ZOOM = 400;
const SCALE_PIXELS = 140;
// A larger map is moved as an image, and drawn afresh only when it has rested this long.
const MOST_MARKS_DRAWN_LIVE = 20000;
const REST_MILLISECONDS = 150;

const nodeCount = (panel) => panel.hundredths.length / 2;
const pointAt = (hundredths, index) => ({ x: hundredths[2 * index] / 100, y: hundredths[2 * index + 1] / 100 });
const nodeName = (panel, node) => panel.names[node] ?? String(node + 1);
const isLarge = nodeCount(panels[0]) + 2 * panels[0].customers.length > MOST_MARKS_DRAWN_LIVE;

// All the maps share one view, so that the designs stay side by side.
const view = {};
let drawn, resting;

function setView(x, y, zoom) {
  Object.assign(view, { x, y, zoom });
  tip.hidden = true;
  maps.forEach(drawScale);
  if (!isLarge || !drawn) return redraw();
  for (const map of maps) {
    const [across, down] = [drawn.x - x, drawn.y - y].map((shift) => shift / pixelSize(map));
    map.style.transform = `translate(${across}px, ${down}px) scale(${zoom / drawn.zoom})`;
  }
  clearTimeout(resting);
  resting = setTimeout(redraw, REST_MILLISECONDS);
}

function redraw() {
  const { x, y, zoom } = (drawn = { ...view });
  const [width, height] = data.size.map((side) => side / zoom);
  // A city's lines are drawn fine, and get their weight back as there is room for it.
  const weight = Math.min(Math.max(Math.sqrt(zoom), 1), 1 / Math.max(data.boldness, 0.4));
  for (const map of maps) {
    map.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
    map.style.transform = "";
    map.style.setProperty("--pixel", pixelSize(map));
    map.style.setProperty("--weight", weight);
  }
}

function drawScale(map) {
  if (!data.ground) return;
  const [unit, perPixel] = [data.ground[0], data.ground[1] * pixelSize(map)];
  const power = 10 ** Math.floor(Math.log10(SCALE_PIXELS * perPixel));
  const length = [5, 2, 1].map((step) => step * power).find((length) => length <= SCALE_PIXELS * perPixel) ?? power;
  const bar = map.parentElement.querySelector(".scale");
  bar.style.width = `${length / perPixel}px`;
  bar.textContent = unit === "m" && length >= 1000 ? `${length / 1000} km` : `${+length.toPrecision(1)} ${unit}`;
}

function resetView() {
  setView(data.size[0] / 2, data.size[1] / 2, 1);
}

function zoomBy(factor, fixed = view) {
  const zoom = Math.min(Math.max(view.zoom * factor, 0.5), MOST_ZOOM);
  const shrink = view.zoom / zoom;
  setView(fixed.x + (view.x - fixed.x) * shrink, fixed.y + (view.y - fixed.y) * shrink, zoom);
}

// The frame is measured and not the map, which may be on the move.
function pixelSize(map) {
  const { width, height } = map.parentElement.getBoundingClientRect();
  return Math.max(data.size[0] / (width - 2), data.size[1] / (height - 2)) / view.zoom;
}

function pointOnMap(map, event) {
  const { left, top, width, height } = map.parentElement.getBoundingClientRect();
  const pixel = pixelSize(map);
  return { x: view.x + (event.clientX - left - width / 2) * pixel, y: view.y + (event.clientY - top - height / 2) * pixel };
}

function shapeOf(panel, link) {
  const [from, to, , , , , bends] = link;
  const between = Array.from({ length: bends.length / 2 }, (_, index) => pointAt(bends, index));
  return (link.shape ??= [pointAt(panel.hundredths, from), ...between, pointAt(panel.hundredths, to)]);
}

function distanceToShape({ x, y }, shape) {
  let least = Infinity;
  for (let index = 1; index < shape.length; index++) {
    const [from, to] = [shape[index - 1], shape[index]];
    const dx = to.x - from.x, dy = to.y - from.y, px = x - from.x, py = y - from.y;
    const along = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0), 1);
    least = Math.min(least, (px - along * dx) ** 2 + (py - along * dy) ** 2);
  }
  return Math.sqrt(least);
}

function nearest(count, distance, radius) {
  let found;
  for (let index = 0; index < count; index++) {
    const apart = distance(index);
    if (apart < radius) [found, radius] = [index, apart];
  }
  return found;
}

function describeNode(panel, node) {
  const [rule, siteCost] = panel.sites.get(node) ?? [];
  const lines = [
    nodeName(panel, node),
    panel.centres.includes(node) && "Centre",
    panel.loads.has(node) && `Concentrator, serving ${panel.loads.get(node)}`,
    panel.demands.has(node) && `Demand ${panel.demands.get(node)}`,
    rule,
    siteCost && `Site cost ${siteCost}`,
  ];
  return { shape: [pointAt(panel.hundredths, node)], lines: lines.filter(Boolean) };
}

function describeCustomer(panel, [at, node, id, root, demand, path, drop]) {
  const lines = [id ?? nodeName(panel, node), `Demand ${demand}`, `Served from ${nodeName(panel, root)}`];
  return { shape: [pointAt(at, 0), pointAt(panel.hundredths, node)], lines: [...lines, `Path ${path}, drop ${drop}`] };
}

// Several trees may use one street, in either direction.
function describeStreet(panel, link) {
  const [from, to, , , , , , street] = link;
  const sharing = panel.links.filter((other) => (other[0] === from && other[1] === to) || (other[0] === to && other[1] === from));
  const lines = sharing.flatMap(([a, b, root, flow, length, cost]) => [
    `${nodeName(panel, a)} → ${nodeName(panel, b)}`,
    root === null ? "Interconnection" : `Local tree of ${nodeName(panel, root)}`,
    `Flow ${flow}, length ${length}, cost ${cost}`,
  ]);
  return { shape: shapeOf(panel, link), lines: street ? [street, ...lines] : lines };
}

// A marked node comes before a link, and a link before a plain street corner.
function describe(panel, point, radius) {
  const toPoint = (hundredths, index) => distanceBetween(point, pointAt(hundredths, index));
  const apart = (node) => toPoint(panel.hundredths, node);
  const { customers, links } = panel;
  for (const marked of [[...panel.centres, ...panel.loads.keys()], customers.length ? [] : [...panel.demands.keys()]]) {
    const index = nearest(marked.length, (index) => apart(marked[index]), radius);
    if (index !== undefined) return describeNode(panel, marked[index]);
  }
  const customer = nearest(customers.length, (index) => toPoint(customers[index][0], 0), radius);
  if (customer !== undefined) return describeCustomer(panel, customers[customer]);
  const link = nearest(links.length, (index) => distanceToShape(point, shapeOf(panel, links[index])), radius);
  if (link !== undefined) return describeStreet(panel, links[link]);
  const corner = nearest(nodeCount(panel), apart, radius);
  return corner === undefined ? undefined : describeNode(panel, corner);
}

function distanceBetween(a, b) {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

function highlight(shape) {
  const path = shape ? `M${[shape[0], ...shape].map(({ x, y }) => `${x} ${y}`).join("L")}` : "";
  for (const focus of document.querySelectorAll(".focus")) {
    if (focus.getAttribute("d") !== path) focus.setAttribute("d", path);
  }
}

function hover(map, panel, event) {
  const found = describe(panel, pointOnMap(map, event), HOVER_PIXELS * pixelSize(map));
  highlight(found?.shape);
  tip.hidden = !found;
  if (!found) return;
  tip.textContent = found.lines.join("\n");
  tip.style.left = `${Math.max(Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20), 0)}px`;
  tip.style.top = `${Math.max(Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4), 0)}px`;
}

// One pointer pans; two pinch.
function drag(map, pointers, event) {
  const before = pointers.get(event.pointerId);
  pointers.set(event.pointerId, event);
  const other = [...pointers.values()].find((pointer) => pointer !== event);
  if (other) {
    const span = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    zoomBy(span(event) / span(before), pointOnMap(map, other));
  } else {
    const [from, to] = [pointOnMap(map, before), pointOnMap(map, event)];
    setView(view.x + from.x - to.x, view.y + from.y - to.y, view.zoom);
  }
}

function goTo(panel, node) {
  const point = pointAt(panel.hundredths, node);
  setView(point.x, point.y, Math.max(view.zoom, Math.min(Math.sqrt(nodeCount(panel)) / 10, 20), 1.5));
  highlight([point]);
}

function findNode(panel, text) {
  const names = Array.from({ length: nodeCount(panel) }, (_, node) => nodeName(panel, node).toLowerCase());
  const wanted = text.trim().toLowerCase();
  return names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
}

maps.forEach((map, index) => {
  const pointers = new Map();
  map.classList.toggle("large", isLarge);
  map.addEventListener("pointerdown", (event) => {
    pointers.set(event.pointerId, event);
    hover(map, panels[index], event);
  });
  map.addEventListener("pointermove", (event) => {
    if (pointers.has(event.pointerId)) drag(map, pointers, event);
    else hover(map, panels[index], event);
  });
  for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
    map.addEventListener(type, (event) => pointers.delete(event.pointerId));
  }
  map.addEventListener("mouseleave", () => (tip.hidden = true));
  map.addEventListener("dblclick", (event) => zoomBy(2, pointOnMap(map, event)));
  const wheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoomBy(Math.exp(-pixels / 400), pointOnMap(map, event));
  };
  map.addEventListener("wheel", wheel, { passive: false });
});

document.getElementById("zoom-in").addEventListener("click", () => zoomBy(2));
document.getElementById("zoom-out").addEventListener("click", () => zoomBy(0.5));
document.getElementById("zoom-reset").addEventListener("click", resetView);
document.getElementById("find").addEventListener("change", ({ target }) => {
  const node = findNode(panels[0], target.value);
  target.setAttribute("aria-invalid", node < 0);
  if (node >= 0 && target.value) goTo(panels[0], node);
});
for (const button of document.querySelectorAll("[data-node]")) {
  button.addEventListener("click", () => {
    const map = button.closest("section").querySelector(".map");
    goTo(panels[maps.indexOf(map)], Number(button.dataset.node));
    map.parentElement.scrollIntoView({ block: "center" });
  });
}
for (const path of document.querySelectorAll(".map > g > path")) {
  path.style.strokeWidth = `calc(${path.getAttribute("stroke-width")}px * var(--weight))`;
}
addEventListener("resize", () => zoomBy(1));
resetView();
