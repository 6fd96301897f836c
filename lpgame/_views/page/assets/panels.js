// The three panels beside the map, and the tip on it. Users' text is only ever set as text.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const network = new Network(data);
const defender = new Defender(network, data.defender, data.traps);
const map = new NetworkMap(byId("map"), network, data);
const MOST_LISTED = 40;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const digits = (value, count) => value.toLocaleString("en", { maximumSignificantDigits: count });
const percent = (share, count = 4) => `${digits(share < 1e-12 ? 0 : 100 * share, count)}%`;
const measured = (length) => digits(length, 4) + (network.unit ? `\u00a0${network.unit[0]}` : "");
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const titled = (title, detail) => element("span", {}, element("b", {}, title), element("small", {}, detail));

function arcDetail(arc) {
  const route = network.arcs.names[arc]?.[0] ? `${network.route(arc)}, ` : "";
  return `${route}${network.unit ? "" : "length "}${measured(network.arcs.lengths[arc])}`;
}

// Fill a panel's copy of the score: the attack's length, its survival, and its payoff beside `upper`.
function showScore(panel, attack) {
  const score = panel.querySelector(".score") ?? byId("score").content.firstElementChild.cloneNode(true);
  panel.querySelector("output").replaceChildren(score);
  const survival = defender.survival(attack);
  const [payoff, length] = [attack.share * survival, attack.share * network.totalLength];
  score.querySelector(".length").textContent = `${measured(length)} (${percent(attack.share)})`;
  score.querySelector(".survival").textContent = percent(survival);
  score.querySelector(".payoff").textContent = percent(payoff);
  score.querySelector(".bar.attack").style.width = `${(100 * payoff) / Math.max(payoff, data.upper)}%`;
  score.querySelector(".bar.limit").style.width = `${(100 * data.upper) / Math.max(payoff, data.upper)}%`;
}

const placing = {
  points: [],

  start() {
    byId("draw").onclick = () => {
      this.points = defender.draw();
      this.show();
    };
    byId("save-csv").onclick = () => download("placement.csv", "text/csv", planCsv(this.rows()));
    byId("save-geojson").onclick = () => download("placement.geojson", "application/geo+json", planGeoJson(this.rows()));
    byId("save-geojson").hidden = !network.hasCoordinates;
  },

  rows() {
    return this.points.map((point, index) => describeTrap(network, point, index));
  },

  show() {
    byId("saving").hidden = this.points.length === 0;
    byId("traps").replaceChildren(...this.rows().map((row, index) => this.item(row, this.points[index])));
    map.show({ traps: this.points });
  },

  item(row, point) {
    // To four digits of the arc's length, however near an end the trap is.
    const step = 10 ** (Math.floor(Math.log10(network.arcs.lengths[row.arc])) - 3);
    const way = row.towards && `${measured(Math.round(row.distance / step) * step)} from ${row.node[0]} towards ${row.towards[0]}`;
    const words = way ? titled(network.arcName(row.arc), way) : titled(row.node[0], "at the node itself");
    const onclick = () => map.look(map.position(point), Math.max(map.scale, map.streetScale));
    const button = element("button", { onclick }, element("i", { className: "pin" }, row.trap), words);
    return highlighting(point, element("li", {}, button));
  },
};

const stepping = {
  index: 0,

  start() {
    const step = (index) => {
      this.index = (index + data.attacks.length) % data.attacks.length;
      this.show();
    };
    byId("previous").onclick = () => step(this.index - 1);
    byId("next").onclick = () => step(this.index + 1);
    Object.assign(byId("slider"), { max: data.attacks.length, oninput: (event) => step(event.target.value - 1) });
    byId("find-attack").onclick = () => map.fit(bounds(map.attackLines.flat()));
  },

  show() {
    const record = data.attacks[this.index];
    const attack = new Attack(network, record);
    byId("slider").value = this.index + 1;
    byId("which").textContent = `Attack ${this.index + 1} of ${data.attacks.length.toLocaleString("en")}`;
    byId("probability").textContent = `played with probability ${percent(record.probability, 3)}`;
    showScore(byId("stepping"), attack);
    map.show({ attack, faded: true });
  },
};

const trying = {
  chosen: new Set(),
  earlier: [],

  start() {
    byId("grow").onclick = () => this.set([...this.chosen, ...network.touching(this.chosen)]);
    byId("clear").onclick = () => this.set([]);
    byId("undo").onclick = () => {
      this.chosen = this.earlier.pop() ?? this.chosen;
      this.show();
    };
    byId("search").oninput = () => this.list();
  },

  set(arcs) {
    this.earlier.push(this.chosen);
    this.chosen = new Set(arcs);
    this.show();
  },

  toggle(arc) {
    this.set(this.chosen.has(arc) ? [...this.chosen].filter((other) => other !== arc) : [...this.chosen, arc]);
  },

  show() {
    const attack = Attack.ofArcs(network, this.chosen);
    const [pieces, arcs] = [attack.pieceCount(), counted(this.chosen.size, "arc")];
    const apart = `${arcs} in ${pieces} pieces: not connected. An attack must be one piece, so the limit does not apply.`;
    byId("connected").textContent = ["No arcs are chosen yet.", `${arcs}, connected.`][pieces] ?? apart;
    byId("connected").classList.toggle("warning", pieces > 1);
    byId("grow").disabled = byId("clear").disabled = pieces === 0;
    byId("undo").disabled = this.earlier.length === 0;
    showScore(byId("trying"), attack);
    this.list();
    map.show({ attack, faded: pieces > 0 });
  },

  // The arcs that match the search. With no search, a long list keeps to the attack and the arcs beside it.
  list() {
    const words = byId("search").value.trim().toLowerCase();
    const matches = (arc) => `${network.arcName(arc)} ${network.route(arc)}`.toLowerCase().includes(words);
    const nearby = !words && this.chosen.size > 0 && network.longArcs.length > MOST_LISTED;
    const arcs = nearby
      ? [...[...this.chosen].slice(-MOST_LISTED / 2), ...network.touching(this.chosen).reverse()]
      : network.longArcs.filter(matches);
    const focused = document.activeElement.id;
    byId("arcs").replaceChildren(...arcs.slice(0, MOST_LISTED).map((arc) => this.item(arc)));
    const more = arcs.length > MOST_LISTED || nearby ? "Search, or use the map, for the other arcs." : "";
    byId("unlisted").textContent = arcs.length ? more : "No arc or node has that in its name.";
    if (focused.startsWith("arc-")) (byId(focused) ?? byId("search")).focus({ preventScroll: true });
  },

  item(arc) {
    const box = { type: "checkbox", id: `arc-${arc}`, checked: this.chosen.has(arc), onchange: () => this.toggle(arc) };
    const label = element("label", {}, element("input", box), titled(network.arcName(arc), arcDetail(arc)));
    return highlighting({ arc }, element("li", {}, label));
  },
};

// Mark a thing on the map while its line of a list is under the pointer or has the focus.
function highlighting(thing, item) {
  for (const type of ["pointerenter", "focusin"]) item.addEventListener(type, () => map.point(thing));
  for (const type of ["pointerleave", "focusout"]) item.addEventListener(type, () => map.point(null));
  return item;
}

const tip = {
  chances: new Map(),

  // The thing as an attack, with the words for it.
  describe({ node, arc, share }) {
    if (node !== undefined) return [{ points: [node] }, network.nodeName(node), "node", "at this node"];
    if (share === undefined) return [{ arcs: [arc] }, network.arcName(arc), arcDetail(arc), "on this arc"];
    const way = `${measured(share * network.arcs.lengths[arc])} from ${network.nodeName(network.arcs.tails[arc])}`;
    const blur = map.atoms.find(([point]) => point.arc === arc && point.share === share)[2] / 2;
    const near = [arc, Math.max(0, share - blur), Math.min(1, share + blur)];
    return [{ parts: [near] }, network.arcName(arc), way, "at this point"];
  },

  show(thing, [x, y]) {
    map.point(thing);
    const box = byId("tip");
    box.hidden = !thing;
    if (!thing) return;
    const [pieces, title, detail, where] = this.describe(thing);
    const key = JSON.stringify(thing);
    if (!this.chances.has(key)) this.chances.set(key, 1 - defender.survival(new Attack(network, pieces)));
    box.replaceChildren(titled(title, detail), `${percent(this.chances.get(key), 3)} chance of a trap ${where}`);
    box.style.left = `${Math.max(4, Math.min(x + 16, map.width - box.offsetWidth - 4))}px`;
    box.style.top = `${y > box.offsetHeight + 24 ? y - box.offsetHeight - 18 : y + 22}px`;
  },

  hide: () => tip.show(null, []),
};

const panels = { placing, stepping, trying };
const tabs = [...document.querySelectorAll("[role=tab]")];

function openTab(chosen) {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  document.body.dataset.panel = chosen.getAttribute("aria-controls");
  tip.hide();
  panels[document.body.dataset.panel].show();
}

function start() {
  tabs.forEach((tab, index) => {
    tab.onclick = () => openTab(tab);
    tab.onkeydown = ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      const next = step && tabs.at((index + step) % tabs.length);
      next?.focus();
      next?.click();
    };
  });
  const choosing = () => document.body.dataset.panel === "trying";
  const actions = {
    point: (position, reach) => tip.show(choosing() ? map.arcNear(position, reach) : map.thingNear(position, reach), position),
    choose: (position, reach) => {
      const near = choosing() && map.arcNear(position, reach);
      if (near) trying.toggle(near.arc);
    },
    leave: tip.hide,
  };
  followPointers(map, actions);
  followKeys(map, actions);
  byId("zoom-in").onclick = () => map.zoom(2);
  byId("zoom-out").onclick = () => map.zoom(1 / 2);
  byId("fit").onclick = () => map.fit();
  BLUES.forEach((colour, index) => {
    const shade = element("span", {}, element("i"), digits(index * map.step, 3) + (index === BLUES.length - 1 ? "+" : ""));
    Object.assign(shade.firstChild.style, { background: colour, height: `${3 + index}px` });
    byId("scale").append(shade);
  });
  byId("atom-key").hidden = data.atoms.length === 0;
  for (const panel of Object.values(panels)) panel.start();
  openTab(tabs[0]);
}

start();
