// What is at a place, and what there is to say of it. A thing has `lines` of text, a `mark`, and perhaps a `route`.

const MOST_HOMES_SHOWN = 5;

const distanceBetween = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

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

function siteName(panel, node) {
  const label = panel.concentrators.get(node)?.label;
  return label ? `${label} (${nodeName(panel, node)})` : nodeName(panel, node);
}

// The links from the root of one tree to a node. The interconnection's root is null.
function linksTo(panel, root, node) {
  panel.entering ??= new Map(panel.links.map((link) => [`${link.root} ${link.to}`, link]));
  const links = [];
  for (let link; (link = panel.entering.get(`${root} ${node}`)); node = link.from) links.push(link);
  return links;
}

function siteLines(panel, node) {
  const [rule, cost] = panel.sites.get(node) ?? [];
  return [rule, cost && `Site cost ${cost}`];
}

function describeNode(panel, node) {
  const { label, load, size, homes } = panel.concentrators.get(node) ?? {};
  const lines = [
    nodeName(panel, node),
    panel.centres.includes(node) && "Centre",
    label && `Concentrator ${label}, serving ${load}${size ? ` of ${size}` : ""} for ${homes}`,
    panel.demands.has(node) && `Demand ${panel.demands.get(node)}`,
    ...siteLines(panel, node),
  ];
  const mark = [[pointAt(panel.hundredths, node)]];
  const area = () => [...mark, ...panel.links.filter((link) => link.root === node).map((link) => shapeOf(panel, link))];
  return { lines: lines.filter(Boolean), mark, route: label && area, isArea: Boolean(label) };
}

function addressOf(panel, home) {
  const value = (key) => home.attributes.find(([index]) => panel.keys[index] === key)?.[1];
  return [value("addr:street"), value("addr:housenumber")].filter(Boolean).join(" ");
}

function homeLines(panel, home) {
  const { name, node, demand, attributes, root, path, drop, total, reason } = home;
  const isShown = ([index, text]) => text !== name && !/^(addr:street|addr:housenumber|demand)$/.test(panel.keys[index]);
  return [
    name,
    addressOf(panel, home),
    demand && `Demand ${demand}`,
    root !== null && `Served from ${siteName(panel, root)}`,
    root !== null && `Path ${path}${drop ? `, drop ${drop}` : ""}; ${total} from the centre`,
    reason && `Not served: ${reason}`,
    // A home of a map is not at its node.
    ...(home.isAtNode ? siteLines(panel, node) : []),
    ...attributes.filter(isShown).map(([index, text]) => `${panel.keys[index]}: ${text}`),
  ].filter(Boolean);
}

// Several may be at one spot.
function describeHomes(panel, homes) {
  const lines = homes.slice(0, MOST_HOMES_SHOWN).flatMap((home, index) => [...(index ? [""] : []), ...homeLines(panel, home)]);
  if (homes.length > MOST_HOMES_SHOWN) lines.push("", `and ${homes.length - MOST_HOMES_SHOWN} more here`);
  const way = ({ point, node, root }) => {
    if (root === null) return [];
    const links = [...linksTo(panel, root, node), ...linksTo(panel, null, root)];
    return [[point, pointAt(panel.hundredths, node)], ...links.map((link) => shapeOf(panel, link))];
  };
  return { lines, mark: [[homes[0].point]], route: () => homes.flatMap(way) };
}

// Several trees may use one street, in either direction.
function describeLink(panel, link) {
  const isAlong = ({ from, to }) => (from === link.from && to === link.to) || (from === link.to && to === link.from);
  const lines = panel.links.filter(isAlong).flatMap(({ from, to, root, flow, length, cost }) => [
    `${nodeName(panel, from)} → ${nodeName(panel, to)}`,
    root === null ? "Interconnection" : `Local tree of ${siteName(panel, root)}`,
    `Flow ${flow}, length ${length}, cost ${cost}`,
  ]);
  return { lines: link.street ? [link.street, ...lines] : lines, mark: [shapeOf(panel, link)] };
}

function describeStreet(panel, name) {
  const shapes = panel.streets.get(name)?.map(([from, to, bends]) => shapeOf(panel, { from, to, bends }));
  const use = panel.links.some((link) => link.street === name) ? "A street with cables" : "A street";
  return shapes && { lines: [name, use], mark: [], route: () => shapes, isArea: true };
}

// A marked node comes before a home, a home before a link, and a link before a plain street corner.
function thingAt(panel, point, radius) {
  const apart = (node) => distanceBetween(point, pointAt(panel.hundredths, node));
  const { homes, links } = panel;
  const marked = [...panel.centres, ...panel.concentrators.keys()];
  const site = nearest(marked.length, (index) => apart(marked[index]), radius);
  const home = nearest(homes.length, (index) => distanceBetween(point, homes[index].point), radius);
  const isHomeNearer = () => distanceBetween(point, homes[home].point) < apart(marked[site]) / 2;
  if (site !== undefined && (home === undefined || !isHomeNearer())) return describeNode(panel, marked[site]);
  if (home !== undefined) {
    return describeHomes(panel, homes.filter((other) => distanceBetween(other.point, homes[home].point) === 0));
  }
  const link = nearest(links.length, (index) => distanceToShape(point, shapeOf(panel, links[index])), radius);
  if (link !== undefined) return describeLink(panel, links[link]);
  const corner = nearest(nodeCount(panel), apart, radius);
  return corner === undefined ? undefined : describeNode(panel, corner);
}

function drawShapes(panel, selector, shapes = []) {
  const path = shapes.map((shape) => `M${[shape[0], ...shape].map(({ x, y }) => `${x} ${y}`).join("L")}`).join("");
  const element = panel.map.querySelector(selector);
  if (element.getAttribute("d") !== path) element.setAttribute("d", path);
}

// Keeps a thing marked and its details open, until another is chosen. Returns its route.
function choose(panel, thing) {
  const [details, route] = [panel.map.closest("section").querySelector(".details"), thing?.route?.() ?? []];
  details.hidden = !thing;
  details.firstElementChild.textContent = thing?.lines.join("\n") ?? "";
  drawShapes(panel, ".chosen", thing?.mark);
  drawShapes(panel, ".route", route);
  return route;
}

// `lookUp` gives the thing in each panel that has it. The view goes to that of the first.
function goTo(lookUp) {
  const found = panels.map((panel) => [panel, lookUp(panel)]).map(([panel, thing]) => [thing, choose(panel, thing)]);
  const [thing, route] = found.find(([thing]) => thing) ?? [];
  if (thing) fit([...thing.mark, ...route], thing.isArea ? undefined : thing.mark[0][0]);
}
