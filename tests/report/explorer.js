// Uses the village's report by keyboard and by touch, inside a frame as narrow as a phone, and tells the page around it.
const one = (selector) => document.querySelector(selector);
const [map, frame, box] = ["svg.map", ".frame", "#find"].map(one);
const details = () => (one(".details").hidden ? null : one(".details p").textContent);
const press = (target, key) => target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
const viewBox = () => map.getAttribute("viewBox").split(" ").map(Number);
const onScreen = (x, y) => new DOMPoint(x, y).matrixTransform(map.getScreenCTM());
const finger = (type, { x, y }, pointerId = 1) =>
  map.dispatchEvent(new PointerEvent(type, { clientX: x, clientY: y, pointerId, pointerType: "touch", bubbles: true }));
const corners = (selector) => [...one(selector).getAttribute("d").matchAll(/([-\d.]+) ([-\d.]+)/g)].map(([, x, y]) => onScreen(+x, +y));
const isNear = (a, b) => Math.hypot(a.x - b.x, a.y - b.y) < 1;
const isInside = ({ x, y }, { left, right, top, bottom }) => x >= left && x <= right && y >= top && y <= bottom;
const ask = (text, enters = 1) => {
  box.value = text;
  box.dispatchEvent(new Event("input"));
  for (let count = 0; count < enters; count++) press(box, "Enter");
  const listed = one("#matches").hidden ? [] : [...one("#matches").children].map((button) => button.textContent);
  return { tally: one("#tally").textContent, listed, details: details() };
};

const seen = { width: innerWidth, overflow: document.documentElement.scrollWidth - innerWidth, title: one("h1").textContent };
seen.outsideReferences = document.querySelectorAll("[src], [href]").length;
seen.miss = ask("Nowhere Lane");
seen.partial = ask("way/1");
seen.third = ask("way/1", 4);
seen.street = ask("high street");
seen.unserved = ask(unserved);
seen.address = ask("High Street 4");
const [[home], centre] = [corners(".chosen"), new DOMPoint().matrixTransform(one(".centre").getScreenCTM())];
seen.routeJoinsHomeAndCentre = [home, centre].every((end) => corners(".route").some((corner) => isNear(corner, end)));
seen.markIsOnAHome = [...map.querySelectorAll(".demands")].some((dots) =>
  [...dots.getAttribute("d").matchAll(/M([-\d.]+) ([-\d.]+)/g)].some(([, x, y]) => isNear(onScreen(+x, +y), home)));

press(frame, "Escape");
seen.afterEscape = details();
const beforeTap = viewBox().join();
finger("pointerdown", home);
finger("pointermove", { x: home.x + 2, y: home.y + 1 });
finger("pointerup", { x: home.x + 2, y: home.y + 1 });
seen.tap = { details: details(), hasMoved: viewBox().join() !== beforeTap, hasTip: !one("#tip").hidden };

const widthBeforePinch = viewBox()[2];
finger("pointerdown", home);
finger("pointerdown", { x: home.x + 30, y: home.y }, 2);
finger("pointermove", { x: home.x + 60, y: home.y }, 2);
[1, 2].forEach((id) => finger("pointerup", home, id));
seen.pinch = widthBeforePinch / viewBox()[2];

const [left, , width] = viewBox();
press(frame, "ArrowRight");
seen.keysPan = viewBox()[0] > left;
press(frame, "+");
seen.keysZoom = width / viewBox()[2];
press(frame, "Escape");
press(frame, "Enter");
seen.keysShowDetails = details() !== null && frame.tabIndex === 0;

one("[data-node]").click();
seen.area = { details: details(), isInView: corners(".route").every((corner) => isInside(corner, frame.getBoundingClientRect())) };

const brokenNumbers = [];
for (const cell of document.querySelectorAll("td")) {
  const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
  for (let text; (text = walker.nextNode()); ) {
    for (const { 0: number, index } of text.data.matchAll(/\d[\d,.]*\d( m\b)?/g)) {
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + number.length);
      if (range.getClientRects().length > 1) brokenNumbers.push(number);
    }
  }
}
seen.brokenNumbers = brokenNumbers;
seen.creditIsBelowTheScale = one(".credit").getBoundingClientRect().top >= one(".scale").getBoundingClientRect().bottom;
seen.bill = [...document.querySelectorAll(".quantities tr")].map((row) => row.children.length);

const record = Object.assign(document.createElement("script"), { id: "seen", type: "application/json" });
record.textContent = JSON.stringify({ ...seen, errors }).replaceAll("<", "\\u003c");
parent.document.body.append(record);
