"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const maps = [...document.querySelectorAll("svg.map")];
const tip = document.getElementById("tip");

const pointAt = (hundredths, index) => ({ x: hundredths[2 * index] / 100, y: hundredths[2 * index + 1] / 100 });
const nodeCount = (panel) => panel.hundredths.length / 2;
const nodeName = (panel, node) => panel.names[node] ?? String(node + 1);

const panels = data.panels.map(({ nodes, design }, index) => {
  const { hundredths, names, demands, sites, streets, keys } = nodes ?? data.panels[0].nodes;
  const link = ([from, to, root, flow, length, cost, bends, street]) => ({ from, to, root, flow, length, cost, bends, street });
  const home = ([at, node, id, demand, attributes, root, path, drop, total, reason]) => {
    const point = at ? pointAt(at, 0) : pointAt(hundredths, node);
    const name = id ?? nodeName({ names }, node);
    return { point, isAtNode: !at, node, name, demand, attributes, root, path, drop, total, reason };
  };
  const concentrator = ([node, label, load, size, homes]) => [node, { label, load, size, homes }];
  return {
    map: maps[index],
    hundredths,
    names,
    keys,
    streets: new Map(streets),
    demands: new Map(demands),
    sites: new Map(sites),
    centres: design.centres,
    concentrators: new Map(design.concentrators.map(concentrator)),
    homes: design.homes.map(home),
    links: design.links.map(link),
  };
});

// The line of a link or of a street.
function shapeOf(panel, arc) {
  const bends = () => Array.from({ length: arc.bends.length / 2 }, (_, index) => pointAt(arc.bends, index));
  return (arc.shape ??= [pointAt(panel.hundredths, arc.from), ...bends(), pointAt(panel.hundredths, arc.to)]);
}
