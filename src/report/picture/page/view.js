// What part of the network is in view.

const MOST_ZOOM = 400;
// How much of the map a thing fills when the view is fitted to it.
const FILL = 0.85;
const SCALE_PIXELS = 140;
// A larger map is moved as an image, and drawn afresh only when it has rested this long.
const MOST_MARKS_DRAWN_LIVE = 20000;
const REST_MILLISECONDS = 150;

const within = (value, least, most) => Math.min(Math.max(value, least), most);
const isLarge = nodeCount(panels[0]) + 2 * panels[0].homes.length > MOST_MARKS_DRAWN_LIVE;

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
  const weight = within(Math.sqrt(zoom), 1, 1 / Math.max(data.boldness, 0.4));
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
  const zoom = within(view.zoom * factor, 0.5, MOST_ZOOM);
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

// Shows all of some shapes, around `middle` if there is one.
function fit(shapes, middle) {
  const [low, high] = [{ x: Infinity, y: Infinity }, { x: -Infinity, y: -Infinity }];
  for (const { x, y } of shapes.flat()) {
    Object.assign(low, { x: Math.min(low.x, x), y: Math.min(low.y, y) });
    Object.assign(high, { x: Math.max(high.x, x), y: Math.max(high.y, y) });
  }
  const { x, y } = middle ?? { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2 };
  const [width, height] = [Math.max(x - low.x, high.x - x), Math.max(y - low.y, high.y - y)].map((half) => 2 * half);
  const nearest = within(Math.sqrt(nodeCount(panels[0])) / 4, 1.5, 50);
  setView(x, y, within(FILL * Math.min(data.size[0] / width, data.size[1] / height), 0.5, nearest));
}
