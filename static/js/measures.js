// Ticking a measure under 26 answers its question.
document.addEventListener("input", ({ target }) => {
  if (target.name !== "reduction_items" || !target.checked) return;
  target.form.elements.follows_measures.value = "True";
});
