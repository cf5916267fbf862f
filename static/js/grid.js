// The analysis takes keys and pastes as a spreadsheet does. The server reads what is pasted.
// `form` and `changed` are edit.js's.
const grid = document.getElementById("components");
const COLUMNS = ["species", "unit", "text"];
const VALUE = COLUMNS.indexOf("text");
const CELLS = "input:not([type=hidden]), select, summary, button";

const cells = () => [...grid.querySelectorAll("tbody tr:not([hidden])")].map((row) => [...row.querySelectorAll(CELLS)]);

function placeOf(cell) {
  const rows = cells();
  const row = rows.findIndex((each) => each.includes(cell));
  return [row, rows[row]?.indexOf(cell)];
}

function goTo(cell) {
  cell?.focus();
  cell?.select?.();
}

// The table is one stop for Tab: the cell that was last in use, or the first value.
function keepOneStop(current = cells()[0]?.[VALUE]) {
  for (const cell of grid.querySelectorAll(CELLS)) cell.tabIndex = cell === current ? 0 : -1;
}
grid.addEventListener("focusin", ({ target }) => target.matches(CELLS) && keepOneStop(target));
form.addEventListener("htmx:oobAfterSwap", ({ detail }) => detail.target === grid && keepOneStop());
grid.addEventListener("click", ({ target }) => {
  if (target.matches("[data-remove-row]")) keepOneStop();
});
keepOneStop();

// The cell that a key leads to. None if the key has work to do where it is.
function nextCell({ key, shiftKey, target }) {
  const rows = cells();
  const [row, column] = placeOf(target);
  if (row < 0) return null;
  const { selectionStart: from = 0, selectionEnd: to = 0 } = target;
  const end = target.matches("input") ? target.value.length : 0;
  const isWhole = from === 0 && to === end;
  const step = (down, right) => rows[row + down]?.[column + right] ?? target;
  if (key === "Enter" && column <= VALUE) {
    if (shiftKey) return step(-1, 0);
    if (column < VALUE && !rows[row][VALUE].value) return rows[row][VALUE];
    return rows[row + 1]?.[column] ?? form.flow_reading;
  }
  if (shiftKey) return null;
  if (key === "ArrowLeft" && (isWhole || to === 0)) return step(0, -1);
  if (key === "ArrowRight" && (isWhole || from === end)) return step(0, 1);
  if (target.list && !isWhole) return null; // A name is being typed, and its list is open.
  if (key === "ArrowUp") return step(-1, 0);
  return key === "ArrowDown" ? step(1, 0) : null;
}

grid.addEventListener("keydown", (event) => {
  if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "F2") event.target.setSelectionRange?.(999, 999);
  const next = nextCell(event);
  if (!next) return;
  event.preventDefault();
  goTo(next);
});

// On the document, since a list of units that has the focus is not told of a paste.
document.addEventListener("paste", async (event) => {
  const [row, column] = placeOf(document.activeElement);
  const text = event.clipboardData.getData("text/plain");
  // A spreadsheet ends even one cell with a line break. Other text is the browser's to paste.
  if (row < 0 || !/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  const source = document.getElementById("pasted");
  const values = { "paste-cells": text, "paste-row": row, "paste-column": COLUMNS[column] ?? "text" };
  await htmx.ajax("post", source.getAttribute("hx-post"), { source, values, target: "#lab" });
  goTo(cells()[row]?.[column]);
  const asking = document.querySelector("#lab:has([name=lab-waiting], [name=lab-alone]), #pasted:has(.alert-warning)");
  asking?.scrollIntoView({ block: "nearest" });
  changed();
});
