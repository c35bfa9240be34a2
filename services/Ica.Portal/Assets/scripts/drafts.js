// Keeps what a bidder has typed in this browser, by seat and round.

import { find } from "./elements.js";

/** @typedef {{ sheetVersion: string, entries: import("./entry.js").Typed[] }} Draft */

const { seat, openRound } = find(document, "#drafts", HTMLElement).dataset;

/** Starts the key of each of this seat's drafts, which ends with its round. */
const prefix = `ica-draft:${seat}:`;

/** A tab's own draft comes before the browser's latest, so that a reload never brings another tab's entries. */
const stores = usableStores();

export const tabStore = stores.at(0);

/**
 * @param {Draft} draft Of the open round.
 * @returns {boolean} False if the browser has no room for it.
 */
export function saveDraft(draft) {
  try {
    for (const store of stores) store.setItem(prefix + openRound, JSON.stringify(draft));
    return stores.length > 0;
  } catch {
    return false;
  }
}

/** @returns {Draft | undefined} */
export function loadDraft() {
  const saved = stores.map((store) => store.getItem(prefix + openRound)).find(Boolean);
  return saved ? JSON.parse(saved) : undefined;
}

export function removeDraft(round = openRound) {
  for (const store of stores) store.removeItem(prefix + round);
}

export function closedRoundsWithDrafts() {
  const keys = stores.flatMap((store) => Object.keys(store)).filter((key) => key.startsWith(prefix));
  const rounds = keys.map((key) => key.slice(prefix.length));

  // A page that was slow to load may not know of the latest round yet.
  return rounds.filter((round) => !openRound || Number(round) < Number(openRound));
}

/** @param {() => void} listener */
export function onDraftInOtherTab(listener) {
  addEventListener("storage", (event) => {
    if (event.key === prefix + openRound && event.newValue) listener();
  });
}

/** A browser can be set to refuse all storage. */
function usableStores() {
  try {
    return [sessionStorage, localStorage];
  } catch {
    return [];
  }
}
