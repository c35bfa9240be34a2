// Lets a page follow its auction. The server's part is ChangeStream.cs.

import { setClock } from "./clock.js";

const RETRY_MILLISECONDS = 2000;

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const offlineNotice = /** @type {HTMLElement} */ (document.getElementById("offline"));

/** @type {EventSource | undefined} */
let stream;

/** Refreshes run one after another, so that an older page never replaces a newer one. */
let refreshing = Promise.resolve();

/** A page whose form is on its way must not be reloaded by the change that the form itself causes. */
let isLeaving = false;

function follow() {
  stream?.close();

  // A browser has only six connections to a server, so tabs in the background hold none.
  if (!main.dataset.changes || document.hidden) return;

  stream = new EventSource(main.dataset.changes);
  stream.addEventListener("message", (event) => catchUp(event.data));
  stream.addEventListener("end", () => stream?.close());
  stream.addEventListener("error", tryAgain);
}

/** @param {string} version */
function catchUp(version) {
  offlineNotice.hidden = true;
  refreshing = refreshing.then(() => (version === main.dataset.version ? undefined : refresh())).catch(tryAgain);
}

function tryAgain() {
  stream?.close();
  setTimeout(reconnect, RETRY_MILLISECONDS);
}

async function reconnect() {
  try {
    await refresh();
    follow();
  } catch {
    offlineNotice.hidden = false;
    tryAgain();
  }
}

async function refresh() {
  const response = await fetch(location.href);
  if (response.status >= 500) throw new Error(`The server answered ${response.status}.`);

  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const freshMain = fresh.querySelector("main");
  if (isLeaving) return;

  if (!freshMain || freshMain.dataset.stage !== main.dataset.stage) {
    location.replace(location.pathname + location.search);
    return;
  }

  replaceLiveParts(fresh);
  main.dataset.version = freshMain.dataset.version;
  setClock(freshMain.dataset.serverTime);
  document.dispatchEvent(new Event("refreshed"));
}

/** @param {Document} fresh */
function replaceLiveParts(fresh) {
  const focusedId = document.activeElement?.id;
  for (const part of document.querySelectorAll("[data-live]")) {
    const freshPart = fresh.getElementById(part.id);
    if (freshPart) part.replaceChildren(...freshPart.childNodes);
  }

  if (focusedId) document.getElementById(focusedId)?.focus({ preventScroll: true });
}

setClock(main.dataset.serverTime);
follow();
document.addEventListener("visibilitychange", follow);
addEventListener("submit", (event) => (isLeaving = !event.defaultPrevented));
addEventListener("pageshow", () => (isLeaving = false));
