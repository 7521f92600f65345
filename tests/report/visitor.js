// Uses the report's last map through pointer events alone, and leaves what it saw in the page.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const panel = all("section").at(-1);
const map = panel.querySelector("svg.map");
const [centre, concentrator] = [".centre", ".concentrator"].map((mark) => map.querySelector(mark));

const spot = (mark) => new DOMPoint().matrixTransform(mark.getScreenCTM());
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const at = ({ x, y }, more) => ({ clientX: x, clientY: y, bubbles: true, cancelable: true, ...more });
const point = (type, where) => map.dispatchEvent(new PointerEvent(type, at(where)));
const tipAt = (where) => {
  point("pointermove", where);
  const tip = document.getElementById("tip");
  return tip.hidden ? null : tip.innerText;
};

const [home, site] = [spot(centre), spot(concentrator)];
const [first, last] = [all("svg.map")[0], map].map((each) => each.getBoundingClientRect());
const seen = {
  headings: all("h2").map((heading) => heading.textContent),
  sideBySide: first.right <= last.left && first.top === last.top,
  elements: all("*").length,
  boldElements: all("b").length,
  outsideReferences: all("[src], [href]").length,
  labels: all(".label text", map).map((label) => label.textContent),
  costs: all(".costs td:last-child", panel).map((cell) => cell.textContent.trim()).filter(Boolean),
  centreTip: tipAt(home),
  concentratorTip: tipAt(site),
  halfwayTip: tipAt({ x: (home.x + site.x) / 2, y: (home.y + site.y) / 2 }),
};

const [scale, markWidth] = [map.getScreenCTM().a, centre.getBoundingClientRect().width];
const streetWidth = () => parseFloat(getComputedStyle(map.querySelector(".streets")).strokeWidth.replace("calc(", ""));
const thinStreet = streetWidth();
const pixel = { x: Math.round(home.x), y: Math.round(home.y) };
const underPixel = () => new DOMPoint(pixel.x, pixel.y).matrixTransform(map.getScreenCTM().inverse());
const beforeWheel = underPixel();
map.dispatchEvent(new WheelEvent("wheel", at(pixel, { deltaY: -300 })));
seen.wheelZoom = map.getScreenCTM().a / scale;
seen.driftUnderWheel = apart(underPixel(), beforeWheel);
seen.streetGrowth = streetWidth() / thinStreet;
seen.markGrowth = centre.getBoundingClientRect().width - markWidth;

const beforeDrag = spot(centre);
point("pointerdown", pixel);
point("pointermove", { x: pixel.x + 40, y: pixel.y });
point("pointerup", pixel);
seen.dragged = spot(centre).x - beforeDrag.x;
seen.viewsAgree = new Set(all("svg.map").map((each) => each.getAttribute("viewBox"))).size === 1;

document.getElementById("zoom-reset").click();
seen.driftAfterReset = apart(spot(centre), home);

const search = document.getElementById("find");
search.value = wanted;
search.dispatchEvent(new Event("change"));
const now = map.getBoundingClientRect();
seen.foundTip = tipAt({ x: now.left + now.width / 2, y: now.top + now.height / 2 });

const record = Object.assign(document.createElement("script"), { id: "seen", type: "application/json" });
record.textContent = JSON.stringify({ ...seen, errors }).replaceAll("<", "\\u003c");
document.body.append(record);
