// The report form's rows and focus. Every figure comes from the server.
const form = document.getElementById("report");

function changed() {
  form.dataset.unsaved = "";
  htmx.trigger(form, "recalculate");
}

function addRow(table) {
  const count = form.elements[`${table.dataset.rows}-TOTAL_FORMS`];
  const body = table.querySelector("tbody");
  const html = table.querySelector("template").innerHTML.replaceAll("__prefix__", count.value++);
  body.insertAdjacentHTML("beforeend", html);
  body.lastElementChild.querySelector("input").focus();
}

function removeRow(row) {
  row.querySelector("[name$=DELETE]").value = "on";
  row.hidden = true;
  let next = row.nextElementSibling;
  while (next?.hidden) next = next.nextElementSibling;
  const add = row.closest("[data-rows]").querySelector("[data-add-row]");
  (next?.querySelector("input:not([type=hidden])") ?? add).focus();
  changed();
}

form.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add-row]")) addRow(target.closest("[data-rows]"));
  if (target.matches("[data-remove-row]")) removeRow(target.closest("tr"));
});

// A lab result has replaced the rows. The server says which other fields change with them.
form.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target.id !== "lab") return;
  for (const change of target.querySelectorAll("[data-sets]")) {
    const field = form.elements[change.dataset.sets];
    if (field.type === "checkbox") field.checked = Boolean(change.value);
    else field.value = change.value;
  }
  changed();
});

// A tick puts a lab's or the monitor's figure into its field.
form.addEventListener("input", ({ target }) => {
  if (target.name !== "lab-use") return;
  const [name, figure] = target.value.split("=");
  for (const other of form.querySelectorAll(`[name=lab-use][value^="${name}="]`)) {
    if (other !== target) other.checked = false;
  }
  form.elements[name].value = target.checked ? figure : "";
  changed();
});

// After a try, the fields that the checks name are marked. Before it, their list stays as it was left.
let isListOpen = false;
function showChecks() {
  for (const field of form.querySelectorAll(".lacking")) field.classList.remove("lacking");
  for (const link of form.querySelectorAll("#needed a")) {
    const id = link.hash.slice(1);
    (document.getElementById(id) ?? document.getElementById(`div_${id}`))?.classList.add("lacking");
  }
  document.getElementById("left")?.toggleAttribute("open", isListOpen);
}
form.addEventListener("htmx:oobBeforeSwap", () => (isListOpen = document.getElementById("left")?.open ?? false));
form.addEventListener("htmx:oobAfterSwap", ({ detail }) => detail.target.id === "checks" && showChecks());
showChecks();

// A link to a field opens whatever hides it, and puts the cursor there.
function goToField() {
  const id = location.hash.slice(1);
  const target = id && (document.getElementById(id) ?? document.getElementById(`div_${id}`));
  if (!target) return;
  for (let box = target; (box = box.parentElement.closest("details")); ) box.open = true;
  target.closest("#routine")?.classList.add("asked");
  (target.querySelector("input:not([type=hidden])") ?? target).focus();
}
addEventListener("hashchange", goToField);
goToField();

form.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.elt.type === "file") detail.elt.value = "";
  document.getElementById("offline").hidden = Boolean(detail.successful);
});

form.addEventListener("input", ({ target }) => {
  if (target.type !== "file") form.dataset.unsaved = "";
});
form.addEventListener("submit", () => delete form.dataset.unsaved);
addEventListener("beforeunload", (event) => "unsaved" in form.dataset && event.preventDefault());
