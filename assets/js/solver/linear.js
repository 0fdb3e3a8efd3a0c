// Small matrices, stored row by row. Most entries of a model's are zero, and the work on those is left out.

/**
 * @typedef {object} Pattern
 * @property {number} size
 * @property {Int32Array} places The diagonal, and the entries that are not zero or that elimination fills.
 * @property {Int32Array} starts Where each row begins among `places`, and where the last one ends.
 * @property {Int32Array} pivots Where each row's diagonal is among `places`.
 * @property {Int32Array} columns Of each of `places`.
 */

/**
 * @param {number} size
 * @param {Iterable<number>} filled The entries that may not be zero.
 * @returns {Pattern}
 */
export function patternOf(size, filled) {
  const indices = [...Array(size).keys()];
  const known = new Set([...filled, ...indices.map((index) => index * (size + 1))]);
  for (const pivot of indices)
    for (const row of indices.slice(pivot + 1))
      for (const column of known.has(row * size + pivot) ? indices.slice(pivot + 1) : [])
        if (known.has(pivot * size + column)) known.add(row * size + column);
  const places = Int32Array.from(known).sort();
  const starts = indices.map((row) => places.findIndex((place) => place >= row * size));
  return {
    size,
    places,
    starts: Int32Array.from([...starts, places.length]),
    pivots: Int32Array.from(indices, (index) => places.indexOf(index * (size + 1))),
    columns: places.map((place) => place % size),
  };
}

/**
 * LU in place, with each pivot's reciprocal on the diagonal. Rows are never swapped, as that would leak rounding error
 * from the healthy into infected states that are exactly zero. A poor pivot only makes the solver shorten its step.
 * @param {Float64Array} matrix
 * @param {Pattern} pattern
 */
export function factor(matrix, { size, places, starts, pivots, columns }) {
  for (let row = 0; row < size; row += 1) {
    for (let left = starts[row]; left < pivots[row]; left += 1) {
      const above = columns[left];
      const multiple = (matrix[places[left]] *= matrix[above * (size + 1)]);
      for (let right = pivots[above] + 1; right < starts[above + 1]; right += 1)
        matrix[row * size + columns[right]] -= multiple * matrix[places[right]];
    }
    matrix[row * (size + 1)] = 1 / matrix[row * (size + 1)];
  }
}

/**
 * @param {Float64Array} factors
 * @param {Pattern} pattern
 * @param {Float64Array} side The right-hand side, which becomes the solution.
 */
export function solve(factors, { size, places, starts, pivots, columns }, side) {
  for (let row = 1; row < size; row += 1) {
    let sum = side[row];
    for (let at = starts[row], end = pivots[row]; at < end; at += 1) sum -= factors[places[at]] * side[columns[at]];
    side[row] = sum;
  }
  for (let row = size - 1; row >= 0; row -= 1) {
    let sum = side[row];
    const pivot = pivots[row];
    for (let at = starts[row + 1] - 1; at > pivot; at -= 1) sum -= factors[places[at]] * side[columns[at]];
    side[row] = sum * factors[places[pivot]];
  }
}

/**
 * Above two rows by Gelfand's formula, from the norms of repeated squares. Unlike power iteration it also converges on the cyclic
 * matrices of hosts and vectors.
 * @param {Float64Array} matrix Is overwritten.
 * @param {number} size
 * @param {Float64Array} spare As large as the matrix.
 */
export function spectralRadius(matrix, size, spare) {
  if (size === 1) return Math.abs(matrix[0]);
  if (size === 2 && matrix[1] * matrix[2] >= 0) {
    const gap = Math.sqrt((matrix[0] - matrix[3]) ** 2 + 4 * matrix[1] * matrix[2]);
    return (Math.abs(matrix[0] + matrix[3]) + gap) / 2;
  }
  let logOfRoot = Math.log(normalise(matrix));
  let estimate = logOfRoot;
  for (let power = 1; power < 2 ** 30 && Number.isFinite(estimate); power *= 2) {
    square(matrix, size, spare);
    matrix.set(spare);
    const before = estimate;
    const growth = Math.log(normalise(matrix)) / power;
    estimate = logOfRoot + growth;
    logOfRoot += growth / 2;
    if (power >= 8 && Math.abs(estimate - before) < 1e-8) break;
  }
  return Math.exp(estimate);
}

/**
 * Returns the norm that it had.
 * @param {Float64Array} matrix
 */
function normalise(matrix) {
  let norm = 0;
  for (let index = 0; index < matrix.length; index += 1) norm += Math.abs(matrix[index]);
  for (let index = 0; index < matrix.length; index += 1) matrix[index] /= norm;
  return norm;
}

/**
 * @param {Float64Array} matrix
 * @param {number} size
 * @param {Float64Array} result
 */
function square(matrix, size, result) {
  for (let row = 0; row < size * size; row += size)
    for (let column = 0; column < size; column += 1) {
      let sum = 0;
      for (let inner = 0; inner < size; inner += 1) sum += matrix[row + inner] * matrix[inner * size + column];
      result[row + column] = sum;
    }
}
