// Menus are <details>. Close them on a click elsewhere, or on Escape.
function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}
document.addEventListener("click", (event) => closeMenus(event.target));
document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(null));

// A second click while the first is on its way would only be refused, so drop it.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.timeStamp - form.dataset.sentAt < 2000) event.preventDefault();
  else if (!event.defaultPrevented) form.dataset.sentAt = event.timeStamp;
});

// A checkbox with data-check-all="name" ticks every box of that name in its form.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.checkAll) return;
  for (const box of target.form.querySelectorAll(`[name="${target.dataset.checkAll}"]:enabled`)) {
    box.checked = target.checked;
  }
});

// Signing in again in another tab changes the CSRF token, so send the current one.
function refreshToken() {
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
  for (const input of token ? document.getElementsByName("csrfmiddlewaretoken") : []) {
    input.value = token;
  }
}
document.addEventListener("submit", refreshToken);
document.addEventListener("htmx:confirm", refreshToken);
