// Fetches the page again and again, and says so as soon as what it shows may be out of date.
import { restart } from "./clocks.js";

const EVERY_MS = 10_000;
const PATIENCE_MS = 8_000;
const TOO_OLD_MS = 30_000;
let goodAt = Date.now();
let askedAt = goodAt;

const picture = () => document.getElementById("picture");

async function refresh() {
  askedAt = Date.now();
  let fault = "unreachable";
  try {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const response = await fetch(location.pathname, { cache: "no-store", redirect: "manual", signal });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const fresh = response.ok && page.getElementById("picture");
    if (fresh) return show(fresh);
    const isRefused = response.type === "opaqueredirect" || [403, 404].includes(response.status);
    fault = isRefused ? "signed-out" : "error";
  } catch {
    // No answer, or none in time.
  }
  picture().dataset.fault = fault;
}

function show(fresh) {
  const focused = document.activeElement.id;
  picture().replaceWith(fresh);
  document.getElementById(focused)?.focus({ preventScroll: true });
  goodAt = Date.now();
  restart();
}

// By the date, since timers stand still while a computer sleeps. The date may also be set back.
function watch() {
  if (Math.abs(Date.now() - goodAt) > TOO_OLD_MS) picture().dataset.fault ??= "late";
  if (Math.abs(Date.now() - askedAt) >= EVERY_MS) refresh();
}
setInterval(watch, 500);
document.addEventListener("visibilitychange", watch);
