const [text, rule, level, shown, list, table, pages, previous, next] =
  ["text", "rule", "level", "shown", "list", "findings", "pages", "previous", "next"].map((id) => document.getElementById(id));
const pageSize = Number(table.dataset.pageSize);
const folded = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const rows = [...table.tBodies[0].rows].map((row) => ({ row, content: folded(row.textContent) }));
let fitting = rows;
let visible = rows.slice(0, pageSize);
let start = 0;

function show(first) {
  for (const { row } of visible) row.hidden = true;
  start = first;
  visible = fitting.slice(start, start + pageSize);
  for (const { row } of visible) row.hidden = false;
  const numbers = { first: start + 1, last: start + visible.length, total: fitting.length };
  const written = (_, name) => numbers[name].toLocaleString(document.documentElement.lang);
  shown.textContent = fitting.length ? shown.dataset.text.replace(/{(\w+)}/g, written) : shown.dataset.none;
  pages.hidden = fitting.length <= pageSize;
  previous.disabled = !start;
  next.disabled = numbers.last === fitting.length;
}

function filter() {
  const words = folded(text.value).split(/\s+/);
  fitting = rows.filter(({ row, content }) =>
    (!rule.value || row.dataset.rule === rule.value) && (!level.value || row.className === level.value)
    && words.every((word) => content.includes(word)));
  show(0);
}

function turn(steps) {
  show(start + steps * pageSize);
  list.scrollIntoView();
}

function followLink() {
  if (location.hash) rule.value = decodeURIComponent(location.hash.slice(1));
  filter();
  if (location.hash) list.scrollIntoView();
}

for (const control of [text, rule, level]) control.addEventListener("input", filter);
previous.addEventListener("click", () => turn(-1));
next.addEventListener("click", () => turn(1));
addEventListener("hashchange", followLink);
followLink();
