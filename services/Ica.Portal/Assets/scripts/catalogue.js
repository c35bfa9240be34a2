// The goods and limits that the round's form carries. PickerData.cs writes them.

import { find } from "./elements.js";

/** @typedef {{ name: string, units: number, labels: Record<string, string> }} Good */
/** @typedef {{ name: string, most: number, weights: Record<number, number> }} Limit */

/** @type {{ goods: Good[], limits: Limit[] }} */
export const catalogue = JSON.parse(find(document, "#round", HTMLElement).dataset.catalogue ?? "");

/** The labels that put goods together, the one with the fewest groups first. */
export const groupings = [...new Set(catalogue.goods.flatMap((good) => Object.keys(good.labels)))]
  .map((label) => ({ label, groups: new Set(catalogue.goods.map((good) => good.labels[label])).size }))
  .filter(({ groups }) => groups > 1 && groups < catalogue.goods.length)
  .sort((first, second) => first.groups - second.groups)
  .map(({ label }) => label);

const searchTexts = catalogue.goods.map((good) => fold([good.name, ...Object.values(good.labels)].join(" ")));

const usualPrice = new Intl.NumberFormat("en-GB", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const smallPrice = new Intl.NumberFormat("en-GB", { minimumFractionDigits: 2, maximumFractionDigits: 6 });

/** @param {number} price */
export function formatPrice(price) {
  return (price < 1 ? smallPrice : usualPrice).format(price);
}

/**
 * Whether a good's name or labels hold every word, whatever their case and accents.
 * @param {string} words
 * @returns {(good: number) => boolean}
 */
export function matching(words) {
  const wanted = fold(words).split(/\s+/);
  return (good) => wanted.every((word) => searchTexts[good].includes(word));
}

/** @param {string} text */
function fold(text) {
  return text.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();
}
