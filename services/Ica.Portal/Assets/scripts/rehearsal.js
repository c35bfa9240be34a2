// Keeps a rehearsal's card up to date. live.js cannot, since the page around the card may be the answer to a form.

const POLL_MILLISECONDS = 1000;

/**
 * The card names its own page for as long as the rehearsal runs.
 * @param {HTMLElement} card
 */
async function follow(card) {
  while (card.dataset.rehearsal) {
    // A server that does not answer is asked again.
    await refresh(card, card.dataset.rehearsal).catch(() => {});
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
  }
}

/**
 * @param {HTMLElement} card
 * @param {string} path
 */
async function refresh(card, path) {
  const response = await fetch(path);
  if (response.status >= 500) return;

  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("rehearsal");
  card.dataset.rehearsal = fresh?.dataset.rehearsal ?? "";
  if (!fresh) card.textContent = "The rehearsal cannot be shown. It was deleted, or you were signed out.";
  else if (fresh.textContent !== card.textContent) card.replaceChildren(...fresh.childNodes);
}

const rehearsal = document.getElementById("rehearsal");
if (rehearsal) follow(rehearsal);
