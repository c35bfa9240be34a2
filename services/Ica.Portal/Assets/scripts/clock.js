// Shows times in the visitor's own zone, and counts down by the server's clock.

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const localTime = new Intl.DateTimeFormat("en-GB", {
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
  timeZoneName: "short",
});

/** How far the server's clock is ahead of this device's, in milliseconds. */
let serverLead = 0;

/** @param {string | undefined} serverTime */
export function setClock(serverTime) {
  if (serverTime) serverLead = Date.parse(serverTime) - Date.now();

  for (const time of document.querySelectorAll("time[data-local]")) {
    time.textContent = localTime.format(Date.parse(time.getAttribute("datetime") ?? ""));
  }
  countDown();
}

function countDown() {
  const now = Date.now() + serverLead;
  for (const countdown of document.querySelectorAll("[data-countdown]")) {
    const left = Date.parse(countdown.getAttribute("data-countdown") ?? "") - now;
    countdown.textContent = left > 0 ? `in ${inWords(left)}` : "now";
  }
}

/** @param {number} span In milliseconds. */
function inWords(span) {
  const days = Math.floor(span / DAY);
  const hours = Math.floor((span % DAY) / HOUR);
  const minutes = Math.floor((span % HOUR) / MINUTE);
  const seconds = Math.floor((span % MINUTE) / SECOND);

  if (days > 0) return `${days} d ${hours} h`;
  if (hours > 0) return `${hours} h ${minutes} min`;
  return `${minutes} min ${seconds} s`;
}

setInterval(countDown, SECOND);
