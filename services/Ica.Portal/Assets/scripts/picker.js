// Lets a bidder pick goods and units. It draws only a page of goods at a time, however large the catalogue is.

import { catalogue, formatPrice, groupings, matching } from "./catalogue.js";
import { find, fromTemplate, make } from "./elements.js";

/** @import { Entry } from "./entry.js" */

const GOODS_PER_PAGE = 36;

/** So few goods are taken in at a glance, and need no filter. */
const FEW_GOODS = 12;

export class Picker {
  element = fromTemplate("picker");

  #entry;
  #filter = find(this.element, ".filter input", HTMLInputElement);
  #grouping = find(this.element, ".grouping select", HTMLSelectElement);
  #onlyChosen = find(this.element, ".only-chosen input", HTMLInputElement);
  #more = find(this.element, ".more", HTMLButtonElement);
  #mostShown = GOODS_PER_PAGE;

  /** @param {Entry} entry */
  constructor(entry) {
    this.#entry = entry;
    this.#grouping.append(...groupings.map((label) => new Option(label, label)));
    find(this.element, ".grouping", HTMLElement).hidden = groupings.length < 2;

    const tools = find(this.element, ".picker-tools", HTMLElement);
    tools.hidden = entry.available.size <= FEW_GOODS;
    tools.addEventListener("input", () => this.#showFirstPage());
    this.#filter.addEventListener("keydown", keepFromSubmitting);
    this.#more.addEventListener("click", () => this.#showNextPage());
    this.draw();
  }

  draw() {
    const chosen = this.#entry.bundle;
    const wanted = [...this.#entry.available.keys()]
      .filter(matching(this.#filter.value))
      .filter((good) => !this.#onlyChosen.checked || chosen.has(good));
    const inOrder = [...this.#inGroups(wanted).values()].flat();
    const shown = this.#firstPages(inOrder, chosen);

    const groups = [...this.#inGroups(shown)].map(([title, goods]) => {
      const tiles = goods.map((good) => this.#tile(good, chosen.get(good) ?? 0));
      return group(title, tiles);
    });
    find(this.element, ".groups", HTMLElement).replaceChildren(...groups);
    find(this.element, ".shown", HTMLElement).textContent = countInWords(shown.length, wanted.length);
    this.#more.hidden = shown.length === wanted.length;
  }

  /**
   * Chosen goods get their places first, so that a suggestion is seen however far down its goods are.
   * @param {number[]} goods
   * @param {Map<number, number>} chosen
   */
  #firstPages(goods, chosen) {
    const chosenFirst = goods.toSorted((first, second) => Number(chosen.has(second)) - Number(chosen.has(first)));
    const placed = new Set(chosenFirst.slice(0, this.#mostShown));
    return goods.filter((good) => placed.has(good));
  }

  #showFirstPage() {
    this.#mostShown = GOODS_PER_PAGE;
    this.draw();
  }

  #showNextPage() {
    const seen = new Set(this.#fields().map((field) => field.ariaLabel));
    this.#mostShown += GOODS_PER_PAGE;
    this.draw();

    const firstNew = this.#fields().find((field) => !seen.has(field.ariaLabel));
    firstNew?.focus();
  }

  #fields() {
    return [...find(this.element, ".groups", HTMLElement).querySelectorAll("input")];
  }

  /** @param {number[]} goods */
  #inGroups(goods) {
    const label = this.#grouping.value;
    /** @type {Map<string, number[]>} */
    const groups = new Map();
    for (const good of goods) {
      const title = label && `${label}: ${catalogue.goods[good].labels[label] ?? "none"}`;
      if (!groups.has(title)) groups.set(title, []);
      groups.get(title)?.push(good);
    }
    return groups;
  }

  /**
   * @param {number} good
   * @param {number} units
   */
  #tile(good, units) {
    const name = catalogue.goods[good].name;
    const most = this.#entry.available.get(good) ?? 0;
    const tile = fromTemplate("good");
    find(tile, ".name", HTMLElement).textContent = name;
    find(tile, ".terms", HTMLElement).textContent = terms(this.#entry.prices?.[good], most);

    const field = find(tile, "input", HTMLInputElement);
    field.ariaLabel = name;
    field.ariaDescription = terms(this.#entry.prices?.[good], most);
    const setUp = most === 1 ? setUpTick : setUpCount;
    setUp(field, units, most);

    tile.classList.toggle("picked", units > 0);
    field.addEventListener("input", () => {
      tile.classList.toggle("picked", unitsIn(field) > 0);
      this.#entry.setUnits(good, unitsIn(field));
    });
    return tile;
  }
}

/**
 * @param {HTMLInputElement} field
 * @param {number} units
 */
function setUpTick(field, units) {
  field.type = "checkbox";
  field.checked = units > 0;
}

/**
 * @param {HTMLInputElement} field
 * @param {number} units
 * @param {number} most
 */
function setUpCount(field, units, most) {
  Object.assign(field, { type: "number", min: 0, max: most, value: units });
  field.addEventListener("change", () => (field.valueAsNumber = unitsIn(field)));
}

/** @param {HTMLInputElement} field */
function unitsIn(field) {
  if (field.type === "checkbox") return Number(field.checked);

  const typed = Math.floor(field.valueAsNumber) || 0;
  return Math.max(0, Math.min(typed, Number(field.max)));
}

/**
 * @param {number | undefined} price
 * @param {number} most
 */
function terms(price, most) {
  if (price === undefined) return most === 1 ? "" : `up to ${most}`;
  return most === 1 ? formatPrice(price) : `${formatPrice(price)} each, up to ${most}`;
}

/**
 * @param {string} title Empty if the goods are not grouped.
 * @param {HTMLElement[]} tiles
 */
function group(title, tiles) {
  const grid = make("div", "tiles", ...tiles);
  return title ? make("fieldset", "", make("legend", "", title), grid) : grid;
}

/**
 * @param {number} shown
 * @param {number} wanted
 */
function countInWords(shown, wanted) {
  if (wanted === 0) return "No good matches.";
  return shown < wanted ? `Showing ${shown} of ${wanted} goods.` : "";
}

/** @param {KeyboardEvent} event */
function keepFromSubmitting(event) {
  if (event.key === "Enter") event.preventDefault();
}
