// Keeps the form for a sale in the tab's storage, so that going back, a reload or a sign-in loses nothing.

import "./send-once.js";

const STORAGE_KEY = "ica-new-sale";

/** A larger file would not fit the storage. It is sent as an ordinary upload. */
const LARGEST_KEPT_BYTES = 2 ** 20;

const form = /** @type {HTMLFormElement} */ (document.getElementById("new-sale"));

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} name */
const field = (name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(`Form.${name}`));

const allFields = () => /** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll("[name^='Form.']"));

/** @param {HTMLInputElement} input */
const isTicked = (input) => input.type === "radio" || input.type === "checkbox";

function save() {
  const filled = [...allFields()].filter((input) => !isTicked(input) || input.checked);
  const values = Object.fromEntries(filled.map((input) => [input.name, input.value]));
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(values));
  } catch {
    // The storage is full, and an older draft would pass for this one.
    sessionStorage.removeItem(STORAGE_KEY);
  }
}

function restore() {
  const saved = sessionStorage.getItem(STORAGE_KEY);
  if (!saved) return;

  /** @type {Record<string, string>} */
  const values = JSON.parse(saved);
  for (const input of allFields()) {
    if (isTicked(input)) input.checked = values[input.name] === input.value;
    else input.value = values[input.name] ?? "";
  }

  for (const part of form.querySelectorAll("details")) {
    part.open = [...part.querySelectorAll("textarea")].some((box) => box.value !== "");
  }
  element("restored").hidden = false;
}

function startOver() {
  sessionStorage.removeItem(STORAGE_KEY);
  location.reload();
}

/** @param {HTMLInputElement} upload */
function keepFile(upload) {
  const file = upload.files?.[0];
  if (!file) return;

  field("FileContent").value = "";
  takeChange();
  if (file.size === 0 || file.size > LARGEST_KEPT_BYTES) return;

  const reader = new FileReader();
  reader.addEventListener("load", () => {
    const dataUrl = String(reader.result);
    field("FileContent").value = dataUrl.slice(dataUrl.lastIndexOf(",") + 1);
    field("FileName").value = file.name;
    field("UsesFile").checked = true;
    upload.value = "";
    takeChange();
  });
  reader.readAsDataURL(file);
}

function fillInExample() {
  const examples = element("example").dataset;
  field("PastedGoods").value = examples[field("Direction").value.toLowerCase()] ?? "";
  field("PastedGoods").focus();
  takeChange();
}

function takeChange() {
  showState();
  save();
}

function showState() {
  element("kept-file").hidden = field("FileContent").value === "";
  element("kept-name").textContent = field("FileName").value;
  element("example").hidden = field("PastedGoods").value.trim() !== "";
}

/** With the draft in storage, the browser need not ask to send the form again when the visitor comes back here. */
function forgetSending() {
  if (sessionStorage.getItem(STORAGE_KEY)) history.replaceState(null, "", location.pathname + location.hash);
}

function setUp() {
  if (form.dataset.blank) {
    restore();
  } else {
    save();
    forgetSending();
  }
  showState();

  const upload = /** @type {HTMLInputElement} */ (element("upload"));
  upload.addEventListener("change", () => keepFile(upload));
  form.addEventListener("input", takeChange);
  element("example").addEventListener("click", fillInExample);
  element("start-over").addEventListener("click", startOver);
}

if (form) setUp();
else if (document.getElementById("started")) sessionStorage.removeItem(STORAGE_KEY);
