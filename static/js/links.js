document.addEventListener("click", async ({ target }) => {
  if ("printLinks" in target.dataset) print();
  if (!target.dataset.copyLink) return;
  const link = document.getElementById(target.dataset.copyLink);
  getSelection().selectAllChildren(link);
  // Over plain HTTP there is no navigator.clipboard.
  if (navigator.clipboard) await navigator.clipboard.writeText(link.textContent);
  else if (!document.execCommand("copy")) return;
  target.textContent = target.dataset.copied;
});
