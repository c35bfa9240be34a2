// The round's form: its buttons, the bids of the bidder's own, and the draft.

import { loadDraft, onDraftInOtherTab, removeDraft, saveDraft } from "./drafts.js";
import { find, fromTemplate } from "./elements.js";
import { Entry } from "./entry.js";
import { refreshNotes } from "./notes.js";

const form = find(document, "#round", HTMLFormElement);
const versionField = find(form, "[name=sheetVersion]", HTMLInputElement);

/** The server has sent the form back with what was typed, for its errors to be corrected. */
const isReturned = form.querySelector("[name=finished]") !== null;

/** In the order of the form. */
let entries = [...form.querySelectorAll(".entry")].map((element) => new Entry(/** @type {HTMLElement} */ (element)));

function ownBids() {
  return entries.filter((entry) => entry.query === 0);
}

function numberOwnBids() {
  ownBids().forEach((bid, position) => bid.rename(`Own bid ${position + 1}`));
}

function appendBid() {
  const bid = new Entry(fromTemplate("new-bid"));
  find(form, "#own-bids", HTMLElement).append(bid.element);
  entries.push(bid);
  return bid;
}

/** @param {Entry} bid */
function removeBid(bid) {
  bid.element.remove();
  entries = entries.filter((entry) => entry !== bid);
}

function addBid() {
  const bid = appendBid();
  numberOwnBids();
  find(bid.element, "details", HTMLDetailsElement).open = true;
  find(bid.element, "summary", HTMLElement).focus();
}

/** @param {string} goods As a packed bundle. */
function bidOn(goods) {
  const bid = ownBids().find((other) => other.typed.goods === goods) ?? appendBid();
  numberOwnBids();
  bid.pick(goods);
  bid.amountField.focus();
}

/** @param {Entry} bid */
function withdraw(bid) {
  removeBid(bid);
  numberOwnBids();
  find(form, "#add-bid", HTMLElement).focus();
  noteChange();
}

function discardDraft() {
  removeDraft();
  location.replace(form.action);
}

/** @param {HTMLElement} button */
function act(button) {
  const { action, goods = "", amount = "" } = button.dataset;
  const entry = entries.find(({ element }) => element.contains(button));

  if (action === "add") addBid();
  else if (action === "improve") bidOn(goods);
  else if (action === "discard") discardDraft();
  else if (action === "pick") entry?.pick(goods);
  else if (action === "state") entry?.state(amount);
  else if (action === "withdraw" && entry) withdraw(entry);
}

function noteChange() {
  const isSaved = saveDraft({ sheetVersion: versionField.value, entries: entries.map((entry) => entry.typed) });
  showNotice("no-drafts", !isSaved);
  refreshNotes(form, entries);
}

/** The draft keeps the version that it was typed on, so that the check can tell what has changed since. */
function restoreDraft() {
  const draft = loadDraft();
  if (!draft) return;

  ownBids().forEach(removeBid);
  const byQuery = new Map(entries.map((entry) => [entry.query, entry]));
  for (const typed of draft.entries) {
    const entry = byQuery.get(typed.query) ?? appendBid();
    entry.typed = typed;
  }

  versionField.value = draft.sheetVersion;
  showNotice("restored", true);
  refreshNotes(form, entries, 0);
}

function tellIfOvertaken() {
  const standingVersion = find(document, "[data-sheet-version]", HTMLElement).dataset.sheetVersion;
  showNotice("overtaken", standingVersion !== versionField.value);
}

/**
 * @param {string} id
 * @param {boolean} isShown
 */
function showNotice(id, isShown) {
  find(form, `#${id}`, HTMLElement).hidden = !isShown;
}

if (isReturned) entries.find((entry) => entry.isFaulty)?.amountField.focus();
else restoreDraft();

numberOwnBids();
tellIfOvertaken();
document.addEventListener("refreshed", tellIfOvertaken);
onDraftInOtherTab(() => showNotice("other-tab", true));

// A picker's own fields have no name, and are no part of what is sent.
form.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement && target.name) noteChange();
});
form.addEventListener("click", ({ target }) => {
  const button = target instanceof Element && target.closest("[data-action]");
  if (button instanceof HTMLElement) act(button);
});
