// Repelling traps. A set T of k sites has probability in proportion to det(L_T), where L = V V' is given by
// its eigenvalues and by a row of its eigenvectors for each site.

// A uniform number in [0, 1) with 53 bits, from the browser's cryptographic source.
function uniform() {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return ((high >>> 5) * 2 ** 26 + (low >>> 6)) / 2 ** 53;
}

// Weights laid end to end along [0, 1).
class Shares {
  constructor(weights) {
    let total = 0;
    this.ends = [0, ...weights.map((weight) => (total += weight))].map((end) => end / total);
  }

  // Which weight holds u, and at what share of itself. A weight of zero holds nothing.
  locate(u) {
    u = Math.min(u, 1 - 2 ** -53);
    let [low, high] = [0, this.ends.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.ends[middle] <= u) low = middle;
      else high = middle;
    }
    return [low, (u - this.ends[low]) / (this.ends[high] - this.ends[low])];
  }

  // The inverse of `locate`.
  at(index, share) {
    return this.ends[index] + share * (this.ends[index + 1] - this.ends[index]);
  }
}

const dot = (a, b) => a.reduce((total, value, index) => total + value * b[index], 0);

// table[n][j] is the sum of the products of j of the first n values.
function symmetricSums(values, k) {
  const table = [range(k + 1).map((j) => (j === 0 ? 1 : 0))];
  for (const value of values) {
    const last = table.at(-1);
    table.push(last.map((total, j) => (j === 0 ? 1 : total + value * last[j - 1])));
  }
  return table;
}

// Jacobi's rotations, which overwrite the symmetric matrix.
function eigenvalues(matrix) {
  const size = matrix.length;
  for (let sweep = 0, turned = true; turned && sweep < 50; sweep++) {
    turned = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const [rowP, rowQ, across] = [matrix[p], matrix[q], matrix[p][q]];
        if (across * across <= 1e-26 * Math.abs(rowP[p] * rowQ[q]) + 1e-60) continue;
        turned = true;
        const ratio = (rowQ[q] - rowP[p]) / (2 * across);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(ratio, 1));
        const cosine = 1 / Math.hypot(tangent, 1);
        rowP[p] -= tangent * across;
        rowQ[q] += tangent * across;
        rowP[q] = rowQ[p] = 0;
        for (let i = 0; i < size; i++) {
          if (i === p || i === q) continue;
          const a = rowP[i];
          const b = rowQ[i];
          rowP[i] = matrix[i][p] = cosine * (a - tangent * b);
          rowQ[i] = matrix[i][q] = cosine * (b + tangent * a);
        }
      }
    }
  }
  return matrix.map((row, index) => row[index]);
}

class Repulsion {
  constructor({ values, rows }, k) {
    Object.assign(this, { values, rows, k });
    this.sums = symmetricSums(values, k);
  }

  // Choose k eigenvectors in proportion to the product of their values. Then choose sites one at a time, by
  // the squared length of what is left of their rows once the chosen rows are projected out.
  drawSites() {
    const chosen = [];
    for (let n = this.values.length, j = this.k; j > 0; n--) {
      if (uniform() * this.sums[n][j] >= this.sums[n - 1][j]) {
        chosen.push(n - 1);
        j--;
      }
    }
    const rows = this.rows.map((row) => chosen.map((index) => row[index]));
    return chosen.map(() => {
      const [site] = new Shares(rows.map((row) => dot(row, row))).locate(uniform());
      const taken = rows[site];
      const square = dot(taken, taken);
      rows[site] = taken.map(() => 0);
      for (const row of rows) {
        const along = dot(row, taken) / square;
        taken.forEach((value, index) => (row[index] -= along * value));
      }
      return site;
    });
  }

  // The chance that every trap misses, if site e's trap hits with chance hits[e]. By Cauchy and Binet it is the
  // k-th symmetric sum of the eigenvalues of V' (1 - hits) V, over that of V' V.
  survival(hits) {
    const roots = this.values.map(Math.sqrt);
    const matrix = this.values.map((value, i) => Float64Array.from(roots, (_, j) => (i === j ? value : 0)));
    hits.forEach((hit, site) => {
      if (hit === 0) return;
      const vector = this.rows[site].map((entry, i) => entry * roots[i]);
      matrix.forEach((row, i) => vector.forEach((entry, j) => (row[j] -= hit * (vector[i] * entry))));
    });
    const left = eigenvalues(matrix).map((value) => Math.max(0, value));
    return symmetricSums(left, this.k).at(-1)[this.k] / this.sums.at(-1)[this.k];
  }
}
