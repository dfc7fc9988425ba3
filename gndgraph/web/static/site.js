// What the pages can do without: buttons that copy, and facets that start folded on a phone.
for (const button of document.querySelectorAll("[data-copy]")) {
  const field = document.getElementById(button.dataset.copy);
  const caption = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(field.value);
    } catch {
      // A page that came over plain HTTP from another machine has no navigator.clipboard.
      field.select();
      if (!document.execCommand("copy")) return;
    }
    button.textContent = button.dataset.done;
    setTimeout(() => { button.textContent = caption; }, 3000);
  });
}

if (matchMedia("(max-width: 48rem)").matches) {
  for (const details of document.querySelectorAll("[data-closed-on-phones]")) details.open = false;
}
