// Refuse what is too large before it is sent. The server checks again.
document.addEventListener("input", ({ target }) => {
  if (!target.dataset.maxBytes) return;
  const size = new Blob(target.files ? [...target.files] : [target.value]).size;
  target.setCustomValidity(size > Number(target.dataset.maxBytes) ? target.dataset.tooLarge : "");
  target.reportValidity();
});

// Choosing a file is enough to see its preview.
document.addEventListener("change", ({ target }) => {
  if (target.files?.length && !target.form.elements.cells?.value.trim()) target.form.requestSubmit();
});

const mapping = document.getElementById("mapping");
if (mapping) followAnswers(mapping);

function followAnswers(form) {
  const isLive = form.hasAttribute("hx-post");
  form.classList.toggle("live", isLive);

  form.addEventListener("change", ({ target }) => {
    if (target.name.endsWith("source_name")) return; // It changes no figure.
    form.classList.add("stale");
    if (form.elements.confirm) form.elements.confirm.disabled = true;
    if (isLive) htmx.trigger(form, "answered");
  });

  // htmx keeps the focus. Keep also what is being typed, and how far each table is scrolled.
  let scrolled, typing;
  form.addEventListener("htmx:beforeSwap", (event) => {
    if (event.detail.xhr.responseURL !== location.href.split("#")[0]) {
      event.preventDefault();
      location.reload(); // Signed out
    }
    scrolled = [...form.querySelectorAll("[id^=grid-]")].map(({ id, scrollLeft }) => [id, scrollLeft]);
    typing = document.activeElement.type === "text" ? document.activeElement : null;
  });
  form.addEventListener("htmx:afterSwap", () => {
    form.classList.remove("stale");
    form.classList.add("live");
    for (const [id, left] of scrolled) document.getElementById(id)?.scrollTo({ left });
    const input = typing && document.getElementById(typing.id);
    if (input) input.value = typing.value;
  });

  // The button comes back, so that the person can try again.
  for (const failure of ["htmx:responseError", "htmx:sendError"]) {
    form.addEventListener(failure, () => {
      form.classList.add("stale");
      form.classList.remove("live");
    });
  }
}
