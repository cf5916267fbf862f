// Refuse what is too large before it is sent. The server checks again.
document.addEventListener("input", ({ target }) => {
  if (!target.dataset.maxBytes) return;
  const size = new Blob(target.files ? [...target.files] : [target.value]).size;
  target.setCustomValidity(size > Number(target.dataset.maxBytes) ? target.dataset.tooLarge : "");
  target.reportValidity();
});
