// Keeps a rehearsal's card up to date. live.js cannot, since the page around the card may be the answer to a form.

const PAUSE_MILLISECONDS = 1000;

/**
 * The card names its own page for as long as the rehearsal runs.
 * @param {HTMLElement} card
 */
async function follow(card) {
  while (card.dataset.rehearsal) {
    const fresh = await fetchCard(card.dataset.rehearsal);
    if (fresh) show(fresh, card);
    await new Promise((resume) => setTimeout(resume, PAUSE_MILLISECONDS));
  }
}

/**
 * Gives null while the server does not answer.
 * @param {string} path
 */
async function fetchCard(path) {
  try {
    const response = await fetch(path);
    return new DOMParser().parseFromString(await response.text(), "text/html").getElementById("rehearsal");
  } catch {
    return null;
  }
}

/**
 * @param {HTMLElement} fresh
 * @param {HTMLElement} card
 */
function show(fresh, card) {
  card.dataset.rehearsal = fresh.dataset.rehearsal ?? "";
  if (fresh.textContent !== card.textContent) card.replaceChildren(...fresh.childNodes);
}

const rehearsal = document.getElementById("rehearsal");
if (rehearsal) follow(rehearsal);
