// One entry of the round's form: a query with its answer, or a bid of the bidder's own.

import { pack, total, unpack } from "./bundles.js";
import { catalogue } from "./catalogue.js";
import { find } from "./elements.js";
import { Picker } from "./picker.js";
import { showTally } from "./tally.js";

/** @import { Bundle } from "./bundles.js" */

/** @typedef {{ query: number, goods: string, amount: string }} Typed */

/**
 * The detail of the event "bundle", which bubbles up once all scripts have loaded, and when an entry's goods change.
 * @typedef {object} BundleDetail
 * @property {string} entry Its name, such as "Offer 3".
 * @property {{ good: number, name: string, units: number }[]} lots
 * @property {number | undefined} price Of the bundle, if the entry has prices.
 * @property {HTMLInputElement} amountField Whoever fills it must dispatch a bubbling "input" event on it.
 */

/** @type {Bundle} */
const allGoods = new Map(catalogue.goods.map((good, position) => [position, good.units]));

let entriesMade = 0;

export class Entry {
  #goodsField;
  #notes;

  /** @type {Picker | undefined} */
  #picker;

  /** @param {HTMLElement} element */
  constructor(element) {
    const { prices, available = "" } = element.dataset;
    this.element = element;
    this.query = Number(find(element, "[name=query]", HTMLInputElement).value);
    this.prices = prices ? /** @type {number[]} */ (JSON.parse(prices)) : undefined;
    this.available = available === "all" ? allGoods : unpack(available);
    this.amountField = find(element, "[name=amount]", HTMLInputElement);
    this.#goodsField = find(element, "[name=goods]", HTMLInputElement);
    this.#notes = find(element, ".notes", HTMLElement);

    this.#notes.id = `notes-${++entriesMade}`;
    this.amountField.setAttribute("aria-describedby", this.#notes.id);
    addEventListener("DOMContentLoaded", () => this.#announceBundle());
    this.#offerPicker();
    this.#showTally();
    this.#markIfFaulty();
  }

  get bundle() {
    return unpack(this.#goodsField.value);
  }

  get isFaulty() {
    return this.#notes.querySelector(".fault") !== null;
  }

  /** @returns {Typed} */
  get typed() {
    return { query: this.query, goods: this.#goodsField.value, amount: this.amountField.value };
  }

  set typed({ goods, amount }) {
    this.#goodsField.value = goods;
    this.amountField.value = amount;
    this.#picker?.draw();
    this.#showTally();
  }

  /** @param {string} name */
  rename(name) {
    this.element.ariaLabel = name;
    for (const place of this.element.querySelectorAll("[data-name]")) place.textContent = ` ${name}`;
  }

  /** @param {string} goods As a packed bundle. Nothing has no amount. */
  pick(goods) {
    this.typed = { query: this.query, goods, amount: goods ? this.amountField.value : "" };
    this.#reportNewGoods();
  }

  /**
   * @param {number} good
   * @param {number} units
   */
  setUnits(good, units) {
    this.#goodsField.value = pack(this.bundle.set(good, units));
    this.#showTally();
    this.#reportNewGoods();
  }

  /** @param {string} amount */
  state(amount) {
    this.amountField.value = amount;
    this.amountField.focus();
    this.amountField.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** @param {Element} notes Notes that say the same are left alone, so that a button among them keeps the focus. */
  showNotes(notes) {
    if (notes.textContent === this.#notes.textContent) return;

    this.#notes.replaceChildren(...notes.childNodes);
    this.#markIfFaulty();
  }

  /** The picker of a bid of one's own is drawn only when it is unfolded. */
  #offerPicker() {
    const place = this.element.querySelector(".goods");
    const draw = () => {
      this.#picker = new Picker(this);
      place?.append(this.#picker.element);
    };
    if (place instanceof HTMLDetailsElement) place.addEventListener("toggle", draw, { once: true });
    else if (place) draw();
  }

  #showTally() {
    const tally = this.element.querySelector(".tally");
    if (tally instanceof HTMLElement) showTally(tally, this.bundle, this.prices);
  }

  #markIfFaulty() {
    this.amountField.ariaInvalid = String(this.isFaulty);
  }

  #reportNewGoods() {
    this.#goodsField.dispatchEvent(new Event("input", { bubbles: true }));
    this.#announceBundle();
  }

  #announceBundle() {
    const bundle = this.bundle;
    /** @type {BundleDetail} */
    const detail = {
      entry: this.element.ariaLabel ?? "",
      lots: [...bundle].map(([good, units]) => ({ good, name: catalogue.goods[good].name, units })),
      price: this.prices && total(bundle, this.prices),
      amountField: this.amountField,
    };
    this.element.dispatchEvent(new CustomEvent("bundle", { bubbles: true, detail }));
  }
}
