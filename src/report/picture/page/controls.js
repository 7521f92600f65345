// The mouse, the fingers, the keyboard and the buttons.

// How near a pointer must be to a thing, and how far it may move without dragging.
const REACH_PIXELS = { mouse: 9, touch: 18, keyboard: 24 };
const TREMOR_PIXELS = { mouse: 3, touch: 8 };
const STEP_PIXELS = 60;

const kindOf = (event) => (event.pointerType === "touch" ? "touch" : "mouse");
const thingUnder = (panel, event) => thingAt(panel, pointOnMap(panel.map, event), REACH_PIXELS[kindOf(event)] * pixelSize(panel.map));

function endHover() {
  tip.hidden = true;
  panels.forEach((panel) => drawShapes(panel, ".focus"));
}

function hover(panel, event) {
  const thing = thingUnder(panel, event);
  panels.forEach((each) => drawShapes(each, ".focus", thing?.mark));
  tip.hidden = !thing;
  if (!thing) return;
  tip.textContent = thing.lines.join("\n");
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

function watchPointers(panel) {
  const [map, pointers] = [panel.map, new Map()];
  let isTap = false;
  map.addEventListener("pointerdown", (event) => {
    isTap = pointers.set(event.pointerId, event).size === 1;
  });
  map.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return kindOf(event) === "mouse" && hover(panel, event);
    isTap &&= Math.hypot(event.clientX - before.clientX, event.clientY - before.clientY) <= TREMOR_PIXELS[kindOf(event)];
    if (!isTap) drag(map, pointers, event);
  });
  map.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && isTap) choose(panel, thingUnder(panel, event));
  });
  for (const type of ["pointercancel", "pointerleave"]) {
    map.addEventListener(type, (event) => {
      pointers.delete(event.pointerId);
      endHover();
    });
  }
  map.addEventListener("dblclick", (event) => zoomBy(2, pointOnMap(map, event)));
  const wheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoomBy(Math.exp(-pixels / 400), pointOnMap(map, event));
  };
  map.addEventListener("wheel", wheel, { passive: false });
}

function watchKeys(panel) {
  panel.map.parentElement.addEventListener("keydown", (event) => {
    const step = (event.shiftKey ? STEP_PIXELS / 6 : STEP_PIXELS) * pixelSize(panel.map);
    const pan = (across, down) => () => setView(view.x + across * step, view.y + down * step, view.zoom);
    const action = {
      ArrowLeft: pan(-1, 0),
      ArrowRight: pan(1, 0),
      ArrowUp: pan(0, -1),
      ArrowDown: pan(0, 1),
      "+": () => zoomBy(2),
      "=": () => zoomBy(2),
      "-": () => zoomBy(0.5),
      0: resetView,
      Enter: () => {
        const near = (radius) => thingAt(panel, view, radius);
        choose(panel, near(REACH_PIXELS.keyboard * pixelSize(panel.map)) ?? near(Infinity));
      },
      Escape: () => choose(panel),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

for (const panel of panels) {
  const section = panel.map.closest("section");
  panel.map.classList.toggle("large", isLarge);
  watchPointers(panel);
  watchKeys(panel);
  section.querySelector(".details button").addEventListener("click", () => choose(panel));
  for (const button of section.querySelectorAll("[data-node]")) {
    button.addEventListener("click", () => {
      goTo((each) => (each === panel ? describeNode(panel, Number(button.dataset.node)) : undefined));
      panel.map.parentElement.scrollIntoView({ block: "center" });
    });
  }
}
document.getElementById("zoom-in").addEventListener("click", () => zoomBy(2));
document.getElementById("zoom-out").addEventListener("click", () => zoomBy(0.5));
document.getElementById("zoom-reset").addEventListener("click", resetView);
for (const path of document.querySelectorAll(".map > g > path")) {
  path.style.strokeWidth = `calc(${path.getAttribute("stroke-width")}px * var(--weight))`;
}
addEventListener("scroll", endHover);
addEventListener("resize", () => zoomBy(1));
resetView();
