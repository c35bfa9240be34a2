// Adds up the visitor's private values for each bundle of the round's form, and offers to fill in the total.

/** @import { BundleDetail } from "../../../../services/Ica.Portal/Assets/scripts/entry.js" */

/** @typedef {{ siteValues: number[], zoneBonus: number, zones: number[][] }} PrivateValues */

const sheet = /** @type {HTMLElement} */ (document.getElementById("private-values"));
const template = /** @type {HTMLTemplateElement} */ (document.getElementById("helper"));

/** @type {PrivateValues} */
const values = JSON.parse(sheet.dataset.values ?? "");

const amounts = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

/**
 * @param {HTMLElement} entry
 * @param {BundleDetail} bundle
 */
function help(entry, { lots, price, amountField }) {
  const helper = entry.querySelector(".helper") ?? addHelper(entry);
  const sum = /** @type {HTMLOutputElement} */ (helper.querySelector("output"));
  const button = /** @type {HTMLButtonElement} */ (helper.querySelector("button"));

  button.hidden = lots.length === 0;
  if (lots.length === 0) {
    sum.value = "Pick sites, and their value to you is added up here.";
    return;
  }

  const terms = termsOf(lots.map((lot) => lot.good));
  const value = terms.reduce((total, term) => total + term.amount, 0);
  const addition = terms.length > 1 ? `${terms.map((term) => term.text).join(" + ")} = ` : "";
  sum.value = `Worth ${addition}${value} to you. ${price === undefined ? "" : compare(value, price)}`;
  button.textContent = `Fill in ${value}`;
  button.onclick = () => fill(amountField, value);
}

/** @param {HTMLElement} entry */
function addHelper(entry) {
  entry.append(template.content.cloneNode(true));
  return /** @type {Element} */ (entry.lastElementChild);
}

/** @param {number[]} sites */
function termsOf(sites) {
  const siteValues = sites.map((site) => values.siteValues[site]);
  const wholeZones = values.zones.filter((zone) => zone.every((site) => sites.includes(site)));
  return [
    ...siteValues.map((amount) => ({ amount, text: `${amount}` })),
    ...wholeZones.map(() => ({ amount: values.zoneBonus, text: `${values.zoneBonus} bonus` })),
  ];
}

/**
 * @param {number} value
 * @param {number} price
 */
function compare(value, price) {
  const difference = amounts.format(Math.abs(value - price));
  return `That is ${difference} ${value >= price ? "above" : "below"} the price.`;
}

/**
 * @param {HTMLInputElement} field
 * @param {number} value
 */
function fill(field, value) {
  field.value = `${value}`;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

document.addEventListener("bundle", (event) => {
  const { target, detail } = /** @type {CustomEvent<BundleDetail>} */ (event);
  help(/** @type {HTMLElement} */ (target), detail);
});
