// The defender's strategy: drawing from it, and the chance that an attack meets none of its traps.

// One random trap, as a function from a uniform number u to a point.
class Trap {
  constructor(weightedSpots, byLength) {
    this.spots = weightedSpots.map(([, spot]) => spot);
    this.weights = new Shares(weightedSpots.map(([weight]) => weight));
    this.byLength = byLength;
  }

  quantile(u) {
    const [index, within] = this.weights.locate(u);
    const spot = this.spots[index];
    if ("start" in spot) return { arc: spot.arc, share: spot.start + within * (spot.end - spot.start) };
    if ("node" in spot || "share" in spot) return spot;
    const [arc, share] = this.byLength.locate(within);
    return { arc, share };
  }

  // The intervals of u that put the trap in the attack.
  hits(attack) {
    return this.spots.flatMap((spot, index) =>
      this.spotHits(spot, attack).map((interval) => interval.map((end) => this.weights.at(index, end))),
    );
  }

  spotHits(spot, attack) {
    if ("node" in spot || "share" in spot) return attack.holds(spot) ? [[0, 1]] : [];
    if (!("start" in spot)) {
      return attack.intervals.map(([arc, ...ends]) => ends.map((end) => this.byLength.at(arc, end)));
    }
    const within = (share) => Math.min(1, Math.max(0, (share - spot.start) / (spot.end - spot.start)));
    return attack.covered(spot.arc).map((ends) => ends.map(within).sort((a, b) => a - b));
  }
}

function unionLength(intervals) {
  let [length, reach] = [0, 0];
  for (const [start, end] of [...intervals].sort((a, b) => a[0] - b[0])) {
    length += Math.max(0, end - Math.max(start, reach));
    reach = Math.max(reach, end);
  }
  return length;
}

class Defender {
  constructor(network, { traps, placements, probabilities }, k) {
    const byLength = new Shares(network.shares);
    this.traps = traps.map((spots) => new Trap(spots, byLength));
    this.placements = placements.map((x) => ({ ...x, repulsion: x.repulsion && new Repulsion(x.repulsion, k) }));
    this.probabilities = probabilities;
    this.mix = new Shares(probabilities);
  }

  draw() {
    const { traps, coupled, repulsion } = this.placements[this.mix.locate(uniform())[0]];
    const chosen = repulsion ? repulsion.drawSites().map((site) => traps[site]) : traps;
    const shared = uniform();
    return chosen.map((trap) => this.traps[trap].quantile(coupled ? shared : uniform()));
  }

  survival(attack) {
    const intervals = this.traps.map((trap) => trap.hits(attack));
    const chances = intervals.map(unionLength);
    const survivals = this.placements.map(({ traps, coupled, repulsion }) => {
      if (repulsion) return repulsion.survival(traps.map((trap) => chances[trap]));
      if (coupled) return 1 - unionLength(traps.flatMap((trap) => intervals[trap]));
      return traps.reduce((product, trap) => product * (1 - chances[trap]), 1);
    });
    return Math.min(1, Math.max(0, dot(this.probabilities, survivals) / sum(this.probabilities)));
  }
}
