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
  const { dataset } = event.submitter ?? event.target;
  if (event.timeStamp - dataset.sentAt < 2000) event.preventDefault();
  else if (!event.defaultPrevented) dataset.sentAt = event.timeStamp;
});

// A checkbox with data-check-all="name" ticks every box of that name in its form.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.checkAll) return;
  for (const box of target.form.querySelectorAll(`[name="${target.dataset.checkAll}"]:enabled`)) {
    box.checked = target.checked;
  }
});

// A file input speaks the browser's language, which is often not the page's.
function dressFileInputs() {
  for (const input of document.querySelectorAll(":not(.file) > input[type=file]")) {
    const [box, button, names] = ["div", "b", "span"].map((tag) => document.createElement(tag));
    box.className = "file form-control";
    button.textContent = document.body.dataset.chooseFile;
    button.ariaHidden = names.ariaHidden = "true";
    input.title = " ";
    const hadFocus = input === document.activeElement;
    input.replaceWith(box);
    box.append(button, names, input);
    if (hadFocus) input.focus();
  }
}
function showFileNames() {
  for (const input of document.querySelectorAll(".file > input")) {
    input.previousSibling.textContent = [...input.files].map((file) => file.name).join(", ");
  }
}
dressFileInputs();
document.addEventListener("htmx:afterSwap", dressFileInputs);
for (const name of ["change", "htmx:afterRequest"]) document.addEventListener(name, showFileNames);
addEventListener("pageshow", showFileNames);

// On a phone the current tab may be out of sight.
const tab = document.querySelector(".tabs [aria-current=true]");
if (tab) tab.parentElement.scrollLeft = tab.offsetLeft - innerWidth / 2;
