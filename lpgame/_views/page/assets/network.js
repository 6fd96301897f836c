// The network, and attacks on it. A point is {node} or {arc, share}. A name is [shown, CSV cell, JSON].
"use strict";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const range = (count) => Array.from({ length: count }, (_, index) => index);

class Network {
  constructor({ nodes, arcs, unit, hasCoordinates }) {
    Object.assign(this, { nodes, arcs, unit, hasCoordinates });
    this.totalLength = sum(arcs.lengths);
    this.shares = arcs.lengths.map((length) => length / this.totalLength);
    // Arcs of length zero are contracted: `nodes.points` gives the node that stands for each.
    this.longArcs = range(arcs.lengths.length).filter((arc) => arcs.lengths[arc] > 0);
    this.around = nodes.names.map(() => []);
    for (const arc of this.longArcs) for (const point of this.ends(arc)) this.around[point].push(arc);
  }

  ends(arc) {
    return [this.nodes.points[this.arcs.tails[arc]], this.nodes.points[this.arcs.heads[arc]]];
  }

  nodeName(node) {
    return this.nodes.names[node][0];
  }

  route(arc) {
    return `${this.nodeName(this.arcs.tails[arc])} – ${this.nodeName(this.arcs.heads[arc])}`;
  }

  arcName(arc) {
    return this.arcs.names[arc]?.[0] || this.route(arc);
  }

  // The arcs that meet a set of arcs, and are not in it.
  touching(arcs) {
    const points = new Set([...arcs].flatMap((arc) => this.ends(arc)));
    return [...new Set([...points].flatMap((point) => this.around[point]))].filter((arc) => !arcs.has(arc));
  }
}

// Open intervals of arcs, and the points of the contracted network that the attack holds.
class Attack {
  constructor(network, { arcs = [], parts = [], points = [] }) {
    this.network = network;
    this.intervals = [...arcs.map((arc) => [arc, 0, 1]), ...parts];
    this.points = new Set(points);
    this.share = sum(this.intervals.map(([arc, start, end]) => network.shares[arc] * (end - start)));
    this.onArc = new Map(this.intervals.map(([arc]) => [arc, []]));
    for (const [arc, start, end] of this.intervals) this.onArc.get(arc).push([start, end]);
  }

  // Whole arcs, with the nodes where two or more of them meet. Any other node could only hold a trap.
  static ofArcs(network, arcs) {
    const seen = new Set();
    const points = [];
    for (const arc of arcs) {
      for (const point of new Set(network.ends(arc))) {
        if (seen.has(point)) points.push(point);
        seen.add(point);
      }
    }
    return new Attack(network, { arcs: [...arcs], points });
  }

  covered(arc) {
    return this.onArc.get(arc) ?? [];
  }

  holds(point) {
    if ("node" in point) return this.points.has(this.network.nodes.points[point.node]);
    return this.covered(point.arc).some(([start, end]) => start < point.share && point.share < end);
  }

  // The points that an interval runs up to.
  reached([arc, start, end]) {
    const [tail, head] = this.network.ends(arc);
    return [...(start === 0 ? [tail] : []), ...(end === 1 ? [head] : [])];
  }

  pieceCount() {
    const leaders = new Map([...this.points].map((point) => [point, point]));
    const leader = (point) => {
      while (leaders.get(point) !== point) {
        leaders.set(point, leaders.get(leaders.get(point)));
        point = leaders.get(point);
      }
      return point;
    };
    let count = leaders.size;
    for (const interval of this.intervals) {
      const held = this.reached(interval).filter((point) => leaders.has(point)).map(leader);
      if (held.length === 0) count += 1;
      else if (held[0] !== held.at(-1)) {
        leaders.set(held[0], held.at(-1));
        count -= 1;
      }
    }
    return count;
  }
}
