"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const maps = [...document.querySelectorAll("svg.map")];
const tip = document.getElementById("tip");
const demands = new Map(data.demands);
const sites = new Map(data.sites);
const panels = data.panels.map((panel) => ({ ...panel, loads: new Map(panel.loads) }));
const nodeCount = data.hundredths.length / 2;

const REACH_PIXELS = 9;
const MOST_ZOOM = 400;

const nodeX = (node) => data.hundredths[2 * node] / 100;
const nodeY = (node) => data.hundredths[2 * node + 1] / 100;
const nodeName = (node) => data.names[node] ?? String(node + 1);

// All the maps share one view, so that the designs stay side by side.
const view = {};

function setView(x, y, zoom) {
  Object.assign(view, { x, y, zoom });
  const [width, height] = data.size.map((side) => side / zoom);
  for (const map of maps) {
    map.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
  }
  const pixel = pixelSize(maps[0]);
  // A city's lines are drawn fine, and get their weight back as there is room for it.
  const weight = Math.min(Math.max(Math.sqrt(zoom), 1), 1 / Math.max(data.boldness, 0.4));
  for (const map of maps) {
    map.style.setProperty("--pixel", pixel);
    map.style.setProperty("--weight", weight);
  }
  tip.hidden = true;
}

function resetView() {
  setView(data.size[0] / 2, data.size[1] / 2, 1);
}

function zoomBy(factor, fixed = view) {
  const zoom = Math.min(Math.max(view.zoom * factor, 0.5), MOST_ZOOM);
  const shrink = view.zoom / zoom;
  setView(fixed.x + (view.x - fixed.x) * shrink, fixed.y + (view.y - fixed.y) * shrink, zoom);
}

function pixelSize(map) {
  return 1 / map.getScreenCTM().a;
}

function pointOnMap(map, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
}

function distanceToSegment({ x, y }, from, to) {
  const [dx, dy] = [nodeX(to) - nodeX(from), nodeY(to) - nodeY(from)];
  const [px, py] = [x - nodeX(from), y - nodeY(from)];
  const along = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(px - along * dx, py - along * dy);
}

function nearest(count, distance, reach) {
  let found;
  for (let index = 0; index < count; index++) {
    const apart = distance(index);
    if (apart < reach) [found, reach] = [index, apart];
  }
  return found;
}

function describeNode(panel, node) {
  const [rule, siteCost] = sites.get(node) ?? [];
  const lines = [
    nodeName(node),
    node === panel.centre && "Centre",
    panel.loads.has(node) && `Concentrator, serving ${panel.loads.get(node)}`,
    demands.has(node) && `Demand ${demands.get(node)}`,
    rule,
    siteCost && `Site cost ${siteCost}`,
  ];
  return { ends: [node, node], lines: lines.filter(Boolean) };
}

// Several trees may use one street, in either direction.
function describeStreet(panel, [from, to]) {
  const sharing = panel.links.filter(([a, b]) => (a === from && b === to) || (a === to && b === from));
  const lines = sharing.flatMap(([a, b, root, flow, length, cost]) => [
    `${nodeName(a)} → ${nodeName(b)}`,
    root === null ? "Interconnection" : `Local tree of ${nodeName(root)}`,
    `Flow ${flow}, length ${length}, cost ${cost}`,
  ]);
  return { ends: [from, to], lines };
}

// A marked node comes before a link, and a link before a plain street corner.
function describe(panel, point, reach) {
  const apart = (node) => Math.hypot(point.x - nodeX(node), point.y - nodeY(node));
  const major = [panel.centre, ...panel.loads.keys()];
  for (const marked of [major, [...demands.keys()]]) {
    const index = nearest(marked.length, (index) => apart(marked[index]), reach);
    if (index !== undefined) return describeNode(panel, marked[index]);
  }
  const toLink = (index) => distanceToSegment(point, panel.links[index][0], panel.links[index][1]);
  const link = nearest(panel.links.length, toLink, reach);
  if (link !== undefined) return describeStreet(panel, panel.links[link]);
  const corner = nearest(nodeCount, apart, reach);
  return corner === undefined ? undefined : describeNode(panel, corner);
}

function highlight(ends) {
  const path = ends ? `M${ends.map((node) => `${nodeX(node)} ${nodeY(node)}`).join("L")}` : "";
  for (const map of maps) map.querySelector(".focus").setAttribute("d", path);
}

function hover(map, panel, event) {
  const found = describe(panel, pointOnMap(map, event), REACH_PIXELS * pixelSize(map));
  highlight(found?.ends);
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

function goTo(node) {
  setView(nodeX(node), nodeY(node), Math.max(view.zoom, Math.min(Math.sqrt(nodeCount) / 10, 20), 1.5));
  highlight([node, node]);
}

function findNode(text) {
  const names = Array.from({ length: nodeCount }, (_, node) => nodeName(node).toLowerCase());
  const wanted = text.trim().toLowerCase();
  return names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
}

maps.forEach((map, index) => {
  const pointers = new Map();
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
  const node = findNode(target.value);
  target.setAttribute("aria-invalid", node < 0);
  if (node >= 0 && target.value) goTo(node);
});
for (const button of document.querySelectorAll("[data-node]")) {
  button.addEventListener("click", () => {
    goTo(Number(button.dataset.node));
    button.closest("section").querySelector(".map").scrollIntoView({ block: "center" });
  });
}
for (const path of document.querySelectorAll(".map > g > path")) {
  path.style.strokeWidth = `calc(${path.getAttribute("stroke-width")}px * var(--weight))`;
}
addEventListener("resize", () => zoomBy(1));
resetView();
