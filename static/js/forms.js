// What every form shares, in the admin site too.
{
  // The summary of errors takes the focus. Its links open whatever hides a field.
  const summary = document.getElementById("error-summary");
  requestAnimationFrame(() => summary?.focus()); // After any field's autofocus
  summary?.addEventListener("click", (event) => {
    const target = document.getElementById(event.target.closest("a")?.hash.slice(1));
    if (!target) return;
    event.preventDefault();
    for (let box = target; (box = box.parentElement.closest("details")); ) box.open = true;
    (target.querySelector("input:not([type=hidden])") ?? target).focus({ preventScroll: true });
    target.scrollIntoView({ block: "center" });
  });

  const legend = document.getElementById("required-legend");
  for (const form of legend ? document.querySelectorAll("main form[method=post]:not(.offer)") : []) {
    if (!form.querySelector(".asteriskField, label.required, th.required")) continue;
    // The browser would name one error at a time, in its own language.
    form.noValidate = true;
    if (document.querySelector(".required-legend")) continue;
    // Above the first field, and outside any grid or table that holds it.
    let first = form.querySelector("[id^=div_id_], fieldset, table") ?? form;
    first = first.closest("form .row") ?? first;
    while (getComputedStyle(first.parentElement).display !== "block") first = first.parentElement;
    first.before(legend.content.cloneNode(true));
  }

  // Signing in again in another tab changes the CSRF token, so send the current one.
  const refreshToken = () => {
    const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
    for (const input of token ? document.getElementsByName("csrfmiddlewaretoken") : []) {
      input.value = token;
    }
  };
  for (const name of ["submit", "htmx:confirm"]) document.addEventListener(name, refreshToken);
}
