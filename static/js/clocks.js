// The server says how long is left, so a phone whose clock is wrong still counts rightly.
let loadedAt = Date.now();

export function restart() {
  loadedAt = Date.now();
}

function tick() {
  const passed = Math.round((Date.now() - loadedAt) / 1000);
  for (const clock of document.querySelectorAll("[data-seconds-left]")) {
    const left = Number(clock.dataset.secondsLeft) - passed;
    const [minutes, seconds] = clock.querySelectorAll("[role=timer] b");
    minutes.textContent = Math.floor(Math.abs(left) / 60);
    seconds.textContent = String(Math.abs(left) % 60).padStart(2, "0");
    clock.classList.toggle("run-out", left < 0);
  }
}
setInterval(tick, 1000);
