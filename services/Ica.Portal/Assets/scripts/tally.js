// Sums up a picked bundle: its goods, its price, and how much of each limit it uses.

import { total } from "./bundles.js";
import { catalogue, formatPrice } from "./catalogue.js";
import { find, make } from "./elements.js";

/** @import { Bundle } from "./bundles.js" */
/** @import { Limit } from "./catalogue.js" */

const MOST_GOODS_NAMED = 12;

/** Of more limits than these, only those that the bundle touches are shown. */
const FEW_LIMITS = 3;

/**
 * @param {HTMLElement} tally
 * @param {Bundle} bundle
 * @param {number[] | undefined} prices
 */
export function showTally(tally, bundle, prices) {
  find(tally, ".chosen", HTMLElement).textContent = inWords(bundle);
  if (prices) {
    const price = make("strong", "", formatPrice(total(bundle, prices)));
    find(tally, ".price", HTMLElement).replaceChildren("Price ", price);
  }

  const areFew = catalogue.limits.length <= FEW_LIMITS;
  const limits = catalogue.limits.filter((limit) => areFew || total(bundle, limit.weights) > 0);
  find(tally, ".limits", HTMLElement).replaceChildren(...limits.map((limit) => usage(limit, bundle)));
}

/** @param {Bundle} bundle */
function inWords(bundle) {
  if (bundle.size === 0) return "Nothing chosen";

  const lots = [...bundle].slice(0, MOST_GOODS_NAMED);
  const named = lots.map(([good, units]) => catalogue.goods[good].name + (units > 1 ? ` × ${units}` : ""));
  const unnamed = bundle.size - named.length;
  return named.join(", ") + (unnamed > 0 ? ` and ${unnamed} more` : "");
}

/**
 * @param {Limit} limit
 * @param {Bundle} bundle
 */
function usage(limit, bundle) {
  const used = total(bundle, limit.weights);
  const excess = used - limit.most;
  const text = `${limit.name}: ${used} of ${limit.most}`;
  return excess > 0 ? make("li", "fault", `${text}, which is ${excess} too many`) : make("li", "", text);
}
