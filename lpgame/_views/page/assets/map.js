// The map. One canvas holds the network, and one beneath it the halo round what is pointed at.

// Okabe and Ito's colours, and a scale of blues that also reads in grey. Width repeats what colour says.
const COLOURS = {
  ink: "#1b2430",
  unguarded: "#b4b9c0",
  halo: "#f7ee8f",
  atom: "#e69f00",
  attack: "#d55e00",
  trap: "#f0e442",
};
const BLUES = ["#a9d3ee", "#74b6e2", "#3f96cf", "#0f72b2", "#0a4f8a", "#08295c"];
const MOST_ZOOM = 2000;
const MOST_LABELS = 45;
const SIDES = [[0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7], [0, -1], [0, 1], [1, 0], [-1, 0]];
// With more vertices than this in view, a moving map slides its last picture and is painted when it rests.
const MOST_LIVE_VERTICES = 2500;
const REST_MILLISECONDS = 120;

// The part of a line between two shares of its length.
function piece(line, start, end) {
  if (start === 0 && end === 1) return line;
  let total = 0;
  const along = line.map(([x, y], i) => (total += i && Math.hypot(x - line[i - 1][0], y - line[i - 1][1])));
  const at = (share) => {
    const i = Math.max(1, along.findIndex((distance) => distance >= share * total));
    const part = (share * total - along[i - 1]) / (along[i] - along[i - 1] || 1);
    return line[i].map((value, axis) => line[i - 1][axis] + part * (value - line[i - 1][axis]));
  };
  return [at(start), ...line.filter((_, i) => start * total < along[i] && along[i] < end * total), at(end)];
}

function bounds(positions) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of positions) {
    [box[0], box[1]] = [Math.min(box[0], x), Math.min(box[1], y)];
    [box[2], box[3]] = [Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}

// The width of each step of the scale: a round number, so that the scale covers nearly all the length.
function densityStep(network, bands) {
  const sorted = [...bands].sort((a, b) => a[3] - b[3]);
  const lengths = new Shares(sorted.map(([arc, start, end]) => network.shares[arc] * (end - start)));
  const top = sorted.length ? sorted[lengths.locate(0.98)[0]][3] : 1;
  const least = Math.max(top, 1.25) / (BLUES.length - 0.6);
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 2.5, 3, 4, 5, 10].map((digit) => digit * power).find((step) => step >= least);
}

class NetworkMap {
  constructor(element, network, { bands, atoms }) {
    Object.assign(this, { element, network, atoms });
    [this.halo, this.picture] = [...element.querySelectorAll("canvas")].map((canvas) => canvas.getContext("2d"));
    this.lines = network.arcs.drawn;
    this.box = bounds(this.lines.flat());
    this.step = densityStep(network, bands);
    const shades = BLUES.map(() => []);
    for (const [arc, start, end, density] of bands) {
      const shade = Math.min(BLUES.length - 1, Math.round(density / this.step));
      if (density > this.step / 100) shades[shade].push(piece(this.lines[arc], start, end));
    }
    this.layers = [this.lines, ...shades].map((lines) => lines.map((line) => ({ line, box: bounds(line) })));
    const { around } = network;
    this.named = range(around.length).filter((node) => around[node].length > 0);
    this.named.sort((a, b) => around[b].length - around[a].length);
    this.shown = { traps: [], attack: null, faded: false };
    this.pointed = null;
    this.measure();
    this.fit();
    new ResizeObserver(() => this.resize()).observe(element);
  }

  measure() {
    [this.width, this.height] = [this.element.clientWidth, this.element.clientHeight];
    for (const context of [this.halo, this.picture]) {
      context.canvas.width = Math.round(this.width * devicePixelRatio);
      context.canvas.height = Math.round(this.height * devicePixelRatio);
      context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      context.lineCap = context.lineJoin = "round";
    }
    this.wholeScale = this.scaleFor(this.box);
    // About as close as shows the names of the nodes.
    this.streetScale = this.wholeScale * Math.sqrt(this.named.length / 20);
  }

  // The width of a line in pixels. Lines thin as more of them share the screen.
  get weight() {
    return Math.min(5.5, Math.max(1, this.scale / Math.sqrt(this.lines.length) / 9));
  }

  resize() {
    const zoom = this.scale / this.wholeScale;
    this.measure();
    this.scale = zoom * this.wholeScale;
    this.painted = null;
    this.paint();
  }

  scaleFor([left, top, right, bottom]) {
    const margin = Math.min(110, 0.16 * Math.min(this.width, this.height));
    return Math.min((this.width - 1.4 * margin) / (right - left), (this.height - margin) / (bottom - top)) || 1;
  }

  // Show a box of the drawing, by default all of it.
  fit(box = this.box) {
    const centre = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    this.look(centre, Math.min(this.scaleFor(box), MOST_ZOOM * this.wholeScale));
  }

  look([x, y], scale = this.scale) {
    const [left, top, right, bottom] = this.box;
    this.centre = [Math.min(right, Math.max(left, x)), Math.min(bottom, Math.max(top, y))];
    this.scale = scale;
    this.repaint();
  }

  pan(right, down) {
    this.look([this.centre[0] - right / this.scale, this.centre[1] - down / this.scale]);
  }

  // Zoom about a position on the screen, which stays where it is.
  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    const scale = Math.min(MOST_ZOOM * this.wholeScale, Math.max(this.wholeScale / 2, this.scale * factor));
    const shift = 1 / this.scale - 1 / scale;
    this.look([this.centre[0] + (x - this.width / 2) * shift, this.centre[1] + (y - this.height / 2) * shift], scale);
  }

  onScreen([x, y]) {
    return [(x - this.centre[0]) * this.scale + this.width / 2, (y - this.centre[1]) * this.scale + this.height / 2];
  }

  inDrawing([x, y]) {
    return [(x - this.width / 2) / this.scale + this.centre[0], (y - this.height / 2) / this.scale + this.centre[1]];
  }

  position(point) {
    if ("node" in point) return this.network.nodes.drawn[point.node];
    return piece(this.lines[point.arc], point.share, point.share)[0];
  }

  linesOf(attack) {
    return attack.intervals.map(([arc, start, end]) => piece(this.lines[arc], start, end));
  }

  // The arc nearest a position on the screen, if one is within `reach` pixels.
  arcNear(position, reach) {
    const [x, y] = this.inDrawing(position);
    let [nearest, least] = [null, (reach / this.scale) ** 2];
    for (const arc of this.network.longArcs) {
      const line = this.lines[arc];
      for (let i = 1; i < line.length; i++) {
        const [dx, dy] = [line[i][0] - line[i - 1][0], line[i][1] - line[i - 1][1]];
        const [px, py] = [x - line[i - 1][0], y - line[i - 1][1]];
        const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
        const square = (px - along * dx) ** 2 + (py - along * dy) ** 2;
        if (square < least) [nearest, least] = [arc, square];
      }
    }
    return nearest === null ? null : { arc: nearest };
  }

  // An atom's disc, else a node if there is room to aim at one, else an arc.
  thingNear(position, reach) {
    const distance = (point) => Math.hypot(...this.onScreen(this.position(point)).map((x, i) => x - position[i]));
    const atom = this.atoms.find(([point, mass]) => distance(point) <= this.discRadius(mass));
    const near = this.arcNear(position, reach);
    const ends = near && this.weight > 3 ? this.network.ends(near.arc).map((node) => ({ node })) : [];
    return atom?.[0] ?? ends.find((end) => distance(end) < 4) ?? near;
  }

  show(shown) {
    this.shown = { traps: [], attack: null, faded: false, ...shown };
    this.attackLines = shown.attack ? this.linesOf(shown.attack) : [];
    this.painted = null;
    this.repaint();
  }

  point(thing) {
    this.pointed = thing;
    this.repaint();
  }

  repaint() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.paint();
    });
  }

  paint() {
    const { painted } = this;
    if (painted?.centre !== this.centre) {
      clearTimeout(this.resting);
      if (painted?.vertices > MOST_LIVE_VERTICES) this.slide(painted);
      else this.paintNetwork(this.picture);
    }
    this.paintHalo(this.halo);
  }

  slide({ centre, scale }) {
    const [x, y] = this.onScreen(centre);
    const shift = `translate(${x - this.width / 2}px, ${y - this.height / 2}px)`;
    this.picture.canvas.style.transform = `${shift} scale(${this.scale / scale})`;
    this.resting = setTimeout(() => this.paintNetwork(this.picture), REST_MILLISECONDS);
  }

  paintNetwork(context) {
    this.painted = { centre: this.centre, scale: this.scale, vertices: 0 };
    context.canvas.style.transform = "";
    context.clearRect(0, 0, this.width, this.height);
    const [[left, top], [right, bottom]] = [this.inDrawing([-9, -9]), this.inDrawing([this.width + 9, this.height + 9])];
    const inView = (box) => box[0] <= right && box[2] >= left && box[1] <= bottom && box[3] >= top;
    this.layers.forEach((layer, index) => {
      const lines = layer.filter(({ box }) => inView(box)).map(({ line }) => line);
      const width = index ? this.weight * (0.45 + 0.16 * index) : Math.max(0.8, this.weight / 4);
      this.stroke(context, lines, index ? BLUES[index - 1] : COLOURS.unguarded, width);
      this.painted.vertices += sum(lines.map((line) => line.length));
    });
    for (const [point, mass] of this.atoms) {
      this.disc(context, this.position(point), this.discRadius(mass), COLOURS.atom, "white");
    }
    if (this.shown.faded) this.fade(context);
    const { traps, attack } = this.shown;
    if (attack) this.paintAttack(context, attack);
    this.paintNames(context, this.named.filter((node) => inView(bounds([this.position({ node })]))));
    Object.assign(context, { font: "bold 12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    traps.forEach((point, index) => {
      const [x, y] = this.disc(context, this.position(point), traps.length > 30 ? 9 : 11, COLOURS.trap, COLOURS.ink);
      context.fillStyle = COLOURS.ink;
      context.fillText(index + 1, x, y + 0.5, 16);
    });
  }

  fade(context) {
    context.save();
    Object.assign(context, { globalCompositeOperation: "destination-out", fillStyle: "rgb(0 0 0 / 0.5)" });
    context.fillRect(0, 0, this.width, this.height);
    context.restore();
  }

  paintAttack(context, attack) {
    this.stroke(context, this.attackLines, COLOURS.attack, 1.3 * this.weight + 1.5);
    const reached = new Set(attack.intervals.flatMap((interval) => attack.reached(interval)));
    const leftOut = [...reached].filter((node) => !attack.points.has(node) && this.network.around[node].length > 2);
    for (const node of leftOut.length <= MOST_LABELS && this.weight > 2 ? leftOut : []) {
      this.disc(context, this.position({ node }), 0.8 * this.weight + 1.5, "white", COLOURS.attack);
    }
  }

  // Name the nodes in view if they are few, busiest first, and skip a name that would cover another.
  paintNames(context, nodes) {
    if (nodes.length > MOST_LABELS) return;
    for (const node of nodes) this.disc(context, this.position({ node }), this.weight / 3.5, "white", "transparent");
    Object.assign(context, { font: "12px system-ui, sans-serif", textAlign: "left", textBaseline: "bottom" });
    Object.assign(context, { fillStyle: COLOURS.ink, strokeStyle: "white", lineWidth: 3.5 });
    const taken = [];
    for (const node of nodes) {
      const letters = [...this.network.nodeName(node)];
      const name = letters.length > 24 ? `${letters.slice(0, 23).join("")}…` : letters.join("");
      const [[x, y], width] = [this.onScreen(this.position({ node })), context.measureText(name).width];
      const [right, down] = this.freeSide(node);
      const left = Math.max(2, Math.min(this.width - width - 2, x + 12 * right + ((Math.sign(right) - 1) * width) / 2));
      const bottom = y + 7 + (right ? 20 : 18) * down;
      if (taken.some((box) => left < box[1] && box[0] < left + width + 4 && Math.abs(bottom - box[2]) < 14)) continue;
      taken.push([left, left + width + 4, bottom]);
      context.strokeText(name, left, bottom);
      context.fillText(name, left, bottom);
    }
  }

  // Which of eight directions from a node is furthest from all of its arcs.
  freeSide(node) {
    const here = this.position({ node });
    const ways = this.network.around[node].flatMap((arc) =>
      this.network.ends(arc).flatMap((end, side) => {
        const [x, y] = this.position({ arc, share: side ? 0.9 : 0.1 }).map((value, axis) => value - here[axis]);
        return end === node ? [[x, y].map((value) => value / (Math.hypot(x, y) || 1))] : [];
      }),
    );
    const crowding = (side) => Math.max(...ways.map((way) => dot(way, side)));
    return SIDES.reduce((best, side) => (crowding(side) < crowding(best) - 0.05 ? side : best));
  }

  paintHalo(context) {
    context.clearRect(0, 0, this.width, this.height);
    const { pointed } = this;
    if (pointed && ("node" in pointed || "share" in pointed)) {
      this.disc(context, this.position(pointed), 20, COLOURS.halo, COLOURS.halo);
    } else if (pointed) this.stroke(context, [this.lines[pointed.arc]], COLOURS.halo, 1.5 * this.weight + 9);
  }

  discRadius(mass) {
    return (3 + 14 * Math.sqrt(Math.min(1, mass))) * (0.5 + this.weight / 11) + this.weight / 3;
  }

  stroke(context, lines, strokeStyle, lineWidth) {
    Object.assign(context, { strokeStyle, lineWidth });
    const [[x, y], { scale }] = [this.onScreen([0, 0]), this];
    context.beginPath();
    for (const line of lines) {
      context.moveTo(x + line[0][0] * scale, y + line[0][1] * scale);
      for (let i = 1; i < line.length; i++) context.lineTo(x + line[i][0] * scale, y + line[i][1] * scale);
    }
    context.stroke();
  }

  disc(context, position, radius, fillStyle, strokeStyle) {
    const [x, y] = this.onScreen(position);
    Object.assign(context, { fillStyle, strokeStyle, lineWidth: 1.5 });
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
    return [x, y];
  }
}
