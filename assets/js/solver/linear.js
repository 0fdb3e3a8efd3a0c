// Small dense matrices, stored row by row.

/**
 * LU in place, with each pivot's reciprocal on the diagonal. Rows are never swapped, as that would leak rounding error
 * from the healthy into infected states that are exactly zero. A poor pivot only makes the solver shorten its step.
 * @param {Float64Array} matrix
 * @param {number} size
 */
export function factor(matrix, size) {
  for (let pivot = 0; pivot < size; pivot += 1) {
    const above = pivot * size;
    const reciprocal = (matrix[above + pivot] = 1 / matrix[above + pivot]);
    for (let row = above + size; row < size * size; row += size) {
      if (matrix[row + pivot] === 0) continue;
      const multiple = (matrix[row + pivot] *= reciprocal);
      for (let column = pivot + 1; column < size; column += 1)
        matrix[row + column] -= multiple * matrix[above + column];
    }
  }
}

/**
 * @param {Float64Array} factors
 * @param {number} size
 * @param {Float64Array} side The right-hand side, which becomes the solution.
 */
export function solve(factors, size, side) {
  for (let row = 1; row < size; row += 1) {
    let sum = side[row];
    for (let column = 0; column < row; column += 1) sum -= factors[row * size + column] * side[column];
    side[row] = sum;
  }
  for (let row = size - 1; row >= 0; row -= 1) {
    let sum = side[row];
    for (let column = size - 1; column > row; column -= 1) sum -= factors[row * size + column] * side[column];
    side[row] = sum * factors[row * size + row];
  }
}

/**
 * By Gelfand's formula, from the norms of repeated squares. Unlike power iteration it also converges on the cyclic
 * matrices of hosts and vectors.
 * @param {Float64Array} matrix Is overwritten.
 * @param {number} size
 * @param {Float64Array} spare As large as the matrix.
 */
export function spectralRadius(matrix, size, spare) {
  let logOfRoot = Math.log(normalise(matrix));
  let estimate = logOfRoot;
  for (let power = 1; size > 1 && power < 2 ** 30 && Number.isFinite(estimate); power *= 2) {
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
