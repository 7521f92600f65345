// The search for homes, streets, concentrators and nodes.

const MOST_LISTED = 50;
const search = document.getElementById("find");
const [list, tally] = ["matches", "tally"].map((id) => document.getElementById(id));
let entries, asked, matches = [], current = -1;

// Without case, accents and punctuation, and with a space on each side of each word.
const plain = (text) => ` ${text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim()} `;

function allEntries() {
  const [first] = panels;
  const entry = (title, names, more, lookUp) => ({ title, names, text: plain([...names, ...more].join(" ")), lookUp });
  const home = (own, index) => {
    const address = addressOf(first, own);
    const lookUp = (panel) => {
      const same = panel === first ? panel.homes[index] : panel.homes.find((other) => other.name === own.name);
      return same && describeHomes(panel, [same]);
    };
    const more = own.attributes.map(([, text]) => text);
    return entry(address ? `${address} (${own.name})` : own.name, [own.name, address], more, lookUp);
  };
  const concentrator = (label) => {
    const nodeIn = (panel) => [...panel.concentrators].find(([, own]) => own.label === label)?.[0];
    return entry(label, [label], [], (panel) => (nodeIn(panel) === undefined ? undefined : describeNode(panel, nodeIn(panel))));
  };
  const node = (index) => {
    const name = nodeName(first, index);
    return entry(name, [name], [], (panel) => (nodeName(panel, index) === name ? describeNode(panel, index) : undefined));
  };
  const labels = new Set(panels.flatMap((panel) => [...panel.concentrators.values()].map(({ label }) => label)));
  const namesOfHomes = new Set(first.homes.map(({ name }) => name));
  const nodes = Array.from({ length: nodeCount(first) }, (_, index) => index);
  return [
    ...[...labels].sort().map(concentrator),
    ...[...first.streets.keys()].map((name) => entry(name, [name], [], (panel) => describeStreet(panel, name))),
    ...first.homes.map(home),
    ...nodes.filter((index) => !namesOfHomes.has(nodeName(first, index))).map(node),
  ];
}

// Whole names come first, then whole words, and then parts of words.
function matching(typed) {
  const wanted = plain(typed);
  const words = wanted.split(" ").filter(Boolean);
  const rank = ({ names, text }) => {
    if (names.includes(typed)) return 0;
    if (!words.length || !words.every((word) => text.includes(word))) return undefined;
    if (!words.every((word) => text.includes(` ${word} `))) return 3;
    return names.some((name) => plain(name) === wanted) ? 1 : 2;
  };
  const ranked = (entries ??= allEntries()).flatMap((entry) => (rank(entry) === undefined ? [] : [{ ...entry, rank: rank(entry) }]));
  return ranked.sort((a, b) => a.rank - b.rank);
}

function listMatches() {
  asked = search.value.trim();
  [matches, current] = [asked ? matching(asked) : [], -1];
  const item = ({ title }, index) => {
    const button = Object.assign(document.createElement("button"), { textContent: title });
    button.addEventListener("click", () => showMatch(index, false));
    return button;
  };
  list.replaceChildren(...matches.slice(0, MOST_LISTED).map(item));
  list.hidden = !matches.length;
  search.setAttribute("aria-invalid", Boolean(asked) && !matches.length);
  const count = matches.length === 1 ? "1 match" : `${matches.length} matches`;
  tally.textContent = asked && (matches.length ? count : `Nothing matches “${asked}”.`);
}

function showMatch(index, keepsList) {
  current = index;
  [...list.children].forEach((button, at) => button.setAttribute("aria-current", at === index));
  list.hidden = !keepsList;
  list.children[index]?.scrollIntoView({ block: "nearest" });
  tally.textContent = `${index + 1} of ${matches.length}`;
  goTo(matches[index].lookUp);
}

// The first Enter goes to a match that leaves no doubt, or else lists them. Each further one goes to the next.
let entered;
function enter(step) {
  if (asked !== search.value.trim()) listMatches();
  const isFirst = entered !== asked;
  entered = asked;
  if (!matches.length) return;
  const isSure = matches.length === 1 || matches[0].rank <= 1;
  if (isFirst && !isSure) list.hidden = false;
  else showMatch(current < 0 ? 0 : (current + step + matches.length) % matches.length, !isSure);
}

search.addEventListener("input", () => {
  entered = undefined;
  listMatches();
});
search.addEventListener("change", () => asked !== search.value.trim() && enter(1));
search.addEventListener("keydown", (event) => {
  const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Escape") list.hidden = true;
  if (!step) return;
  event.preventDefault();
  if (event.key !== "Enter") entered = search.value.trim();
  enter(step);
});
addEventListener("pointerdown", ({ target }) => target.closest?.("nav") || (list.hidden = true));
