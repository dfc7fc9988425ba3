const [text, rule, level, shown] = ["text", "rule", "level", "shown"].map((id) => document.getElementById(id));
const folded = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const rows = [...document.querySelectorAll("#findings tbody tr")].map((row) => [row, folded(row.textContent)]);

function filter() {
  const words = folded(text.value).split(/\s+/);
  let count = 0;
  for (const [row, content] of rows) {
    const fits = (!rule.value || row.dataset.rule === rule.value) && (!level.value || row.className === level.value)
      && words.every((word) => content.includes(word));
    if (row.hidden === fits) row.hidden = !fits;
    count += fits;
  }
  shown.textContent = count;
}

function followLink() {
  if (!location.hash) return;
  rule.value = decodeURIComponent(location.hash.slice(1));
  filter();
  document.getElementById("list").scrollIntoView();
}

for (const control of [text, rule, level]) control.addEventListener("input", filter);
addEventListener("hashchange", followLink);
followLink();
