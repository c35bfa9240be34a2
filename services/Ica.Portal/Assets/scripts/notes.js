// Asks the server how it understands the form, and shows that beside each entry. No amount is read in the browser.

import { make } from "./elements.js";

/** @import { Entry } from "./entry.js" */

const TYPING_PAUSE_MILLISECONDS = 200;
const RETRY_MILLISECONDS = 3000;

let timer = 0;
let asking = new AbortController();

/**
 * Drops the answer to an earlier call, since that is about what the form held then.
 * @param {HTMLFormElement} form
 * @param {Entry[]} entries In the order of the form.
 */
export function refreshNotes(form, entries, delay = TYPING_PAUSE_MILLISECONDS) {
  clearTimeout(timer);
  asking.abort();
  asking = new AbortController();

  const { signal } = asking;
  timer = setTimeout(() => showNotes(form, entries, signal), delay);
}

/**
 * @param {HTMLFormElement} form
 * @param {Entry[]} entries
 * @param {AbortSignal} signal
 */
async function showNotes(form, entries, signal) {
  const notes = await fetchNotes(form, signal).catch(() => undefined);
  if (signal.aborted) return;

  entries.forEach((entry, position) => entry.showNotes(notes?.[position] ?? unread(entry)));
  if (!notes) refreshNotes(form, entries, RETRY_MILLISECONDS);
}

/**
 * @param {HTMLFormElement} form
 * @param {AbortSignal} signal
 */
async function fetchNotes(form, signal) {
  const fields = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  const request = { method: "POST", body: new URLSearchParams(fields), signal };
  const response = await fetch(`${form.action}?handler=Notes`, request);
  if (!response.ok || response.redirected) throw new Error(`The server answered ${response.status}.`);

  return new DOMParser().parseFromString(await response.text(), "text/html").querySelectorAll(".notes");
}

/** @param {Entry} entry */
function unread(entry) {
  const excuse = entry.amountField.value ? "The server has not read this yet." : "";
  return make("div", "", make("p", "hint", excuse));
}
