// On each of a bidder's pages: removes the drafts that were sent or whose round is over, and tells of the latter.

import { closedRoundsWithDrafts, removeDraft, tabStore } from "./drafts.js";
import { find } from "./elements.js";

const drafts = find(document, "#drafts", HTMLElement);
const notice = find(drafts, ".notice", HTMLElement);

/** Holds the round whose confirmation is on its way. */
const sendingKey = `ica-sending:${drafts.dataset.seat}`;

/** Holds the round that closed over a draft, since the page may load again before the bidder has read of it. */
const lapsedKey = `ica-lapsed:${drafts.dataset.seat}`;

/** Only a receipt proves that the confirmation was taken. */
function removeSentDraft() {
  const round = tabStore?.getItem(sendingKey);
  if (round && location.pathname.includes("/receipts/")) removeDraft(round);
  tabStore?.removeItem(sendingKey);
}

function removeLapsedDrafts() {
  for (const round of closedRoundsWithDrafts()) {
    removeDraft(round);
    tabStore?.setItem(lapsedKey, round);
  }
}

function showLapse() {
  const round = tabStore?.getItem(lapsedKey) ?? "";
  find(notice, "span", HTMLElement).textContent = round;
  notice.hidden = !round;
}

function dismissLapse() {
  tabStore?.removeItem(lapsedKey);
  showLapse();
}

function noteSending() {
  tabStore?.setItem(sendingKey, drafts.dataset.openRound ?? "");
  dismissLapse();
}

removeSentDraft();
removeLapsedDrafts();
showLapse();
find(notice, "button", HTMLElement).addEventListener("click", dismissLapse);
document.getElementById("confirmation")?.addEventListener("submit", noteSending);
