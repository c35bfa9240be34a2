// Copies and downloads invitation links, and asks before a page with unsaved ones is left.

import "./send-once.js";

/** Excel reads a file as UTF-8 only if it starts with this. */
const BYTE_ORDER_MARK = "\uFEFF";

const links = /** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll(".invitation input"));
const unsaved = new Set(links);

/** @param {string} text */
function report(text) {
  /** @type {HTMLElement} */ (document.getElementById("saved")).textContent = text;
}

/**
 * @param {HTMLInputElement} link
 * @param {HTMLElement} button
 */
async function copy(link, button) {
  link.select();
  try {
    await navigator.clipboard.writeText(link.value);
    unsaved.delete(link);
    button.textContent = "Copied";
    report(`The link of ${link.labels?.[0].textContent} is copied.`);
  } catch {
    // A page without HTTPS has no clipboard.
    report("The link is selected. Copy it with Ctrl+C or your browser's menu.");
  }
}

/** @param {HTMLElement} button */
function download(button) {
  const file = new Blob([BYTE_ORDER_MARK, button.dataset.csv ?? ""], { type: "text/csv" });
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(file);
  anchor.download = button.dataset.name ?? "";
  unsaved.clear();
  anchor.click();
  report(`The links are saved as ${anchor.download}.`);
}

for (const link of links) {
  const button = /** @type {HTMLElement} */ (link.nextElementSibling);
  button.hidden = false;
  button.addEventListener("click", () => copy(link, button));
  link.addEventListener("copy", () => unsaved.delete(link));
}

const downloadButton = document.getElementById("download");
if (downloadButton) {
  downloadButton.hidden = false;
  downloadButton.addEventListener("click", () => download(downloadButton));
}

addEventListener("beforeunload", (event) => {
  if (unsaved.size > 0) event.preventDefault();
});
