const [letter, copy, afresh, copied, restored] = ["letter", "copy", "afresh", "copied", "restored"]
  .map((id) => document.getElementById(id));
const { key, blank, addressee } = letter.dataset;

// Edits stay in this browser. Where it stores nothing, ask before leaving instead.
let isUnkept = false;
function keep() {
  copied.textContent = "";
  const isEdited = letter.value !== letter.defaultValue;
  try {
    if (isEdited) localStorage.setItem(key, letter.value);
    else localStorage.removeItem(key);
    isUnkept = false;
  } catch {
    isUnkept = isEdited;
  }
}
letter.addEventListener("input", keep);
addEventListener("beforeunload", (event) => isUnkept && event.preventDefault());
try {
  const edited = localStorage.getItem(key);
  if (edited) letter.value = edited.replaceAll(blank, () => addressee || blank);
  restored.hidden = !edited;
} catch {
  // Nothing was kept.
}

afresh.addEventListener("click", () => {
  if (letter.value !== letter.defaultValue && !confirm(afresh.dataset.question)) return;
  letter.value = letter.defaultValue;
  restored.hidden = true;
  keep();
});

// navigator.clipboard exists only on HTTPS, and many plants run on plain HTTP.
copy.addEventListener("click", () => {
  letter.select();
  const isCopied = document.execCommand("copy");
  // Left selected, the whole letter would give way to the next key.
  if (isCopied) letter.setSelectionRange(0, 0);
  copied.textContent = isCopied ? copy.dataset.done : copy.dataset.failed;
});
