// A second click would discard the answer to the first, and with it links that are shown only once.

/** Long enough for a slow answer. After it, a visitor who has stopped the browser can send again. */
const LOCK_MILLISECONDS = 10000;

for (const form of document.querySelectorAll("form[data-send-once]")) {
  let sentAt = -Infinity;

  form.addEventListener("submit", (event) => {
    if (event.timeStamp - sentAt < LOCK_MILLISECONDS) event.preventDefault();
    else sentAt = event.timeStamp;
  });
  addEventListener("pageshow", () => (sentAt = -Infinity));
}
