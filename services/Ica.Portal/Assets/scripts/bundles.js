// Bundles as the text of a hidden field. FormText.cs reads and writes the same.

/** @typedef {Map<number, number>} Bundle The units of each good that it holds, by the good's position. */

/**
 * @param {string} packed
 * @returns {Bundle}
 */
export function unpack(packed) {
  const lots = packed.split(" ").filter(Boolean);
  return new Map(lots.map((lot) => /** @type {[number, number]} */ (lot.split(":").map(Number))));
}

/** @param {Bundle} bundle */
export function pack(bundle) {
  const lots = [...bundle].filter(([, units]) => units > 0);
  lots.sort(([first], [second]) => first - second);
  return lots.map((lot) => lot.join(":")).join(" ");
}

/**
 * @param {Bundle} bundle
 * @param {Record<number, number>} weights Of one unit of each good, such as its price.
 */
export function total(bundle, weights) {
  return [...bundle].reduce((sum, [good, units]) => sum + units * (weights[good] ?? 0), 0);
}
