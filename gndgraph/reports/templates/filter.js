const [text, rule, level, shown, list, table, pages, previous, next] =
  ["text", "rule", "level", "shown", "list", "findings", "pages", "previous", "next"].map((id) => document.getElementById(id));
const pageSize = Number(table.dataset.pageSize);
const folded = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const written = (count) => count.toLocaleString(document.documentElement.lang);
const rows = [...table.tBodies[0].rows].map((row) => ({ row, content: folded(row.textContent) }));
const bars = [...document.querySelector(".chart").tBodies[0].rows];
const controls = { q: text, rule, severity: level };
let fitting = rows;
let visible = rows.slice(0, pageSize);
let start = 0;

function show(first) {
  for (const { row } of visible) row.hidden = true;
  start = first;
  visible = fitting.slice(start, start + pageSize);
  for (const { row } of visible) row.hidden = false;
  const numbers = { first: start + 1, last: start + visible.length, total: fitting.length };
  shown.textContent = fitting.length ? shown.dataset.text.replace(/{(\w+)}/g, (_, name) => written(numbers[name])) : shown.dataset.none;
  pages.hidden = fitting.length <= pageSize;
  previous.disabled = !start;
  next.disabled = numbers.last === fitting.length;
}

const isChosen = (row) => (!rule.value || row.dataset.rule === rule.value) && (!level.value || row.className === level.value);

// A long report lists only some findings of each rule. Without a text to look for, the counts are those of all.
function count() {
  const listed = {};
  for (const { row } of fitting) listed[row.dataset.rule + row.className] = (listed[row.dataset.rule + row.className] ?? 0) + 1;
  const counts = bars.map((bar) => (text.value.trim() ? listed[bar.dataset.rule + bar.className] ?? 0 : isChosen(bar) * bar.dataset.count));
  bars.forEach((bar, at) => {
    bar.hidden = !counts[at];
    bar.querySelector(".number").textContent = written(counts[at]);
    bar.querySelector("rect").setAttribute("width", `${100 * Math.sqrt(counts[at] / Math.max(1, ...counts))}%`);
  });
  for (const figure of document.querySelectorAll(".figures [class]")) {
    const own = counts.filter((_, at) => bars[at].className === figure.className);
    figure.querySelector("dd").textContent = written(own.reduce((sum, each) => sum + each, 0));
  }
}

function filter(first) {
  const words = folded(text.value).split(/\s+/);
  fitting = rows.filter(({ row, content }) => isChosen(row) && words.every((word) => content.includes(word)));
  show(first > 0 && first < fitting.length ? first : 0);
  count();
}

// The address keeps the filters and the page, for a reload, Back or a link.
function remember() {
  const values = [...Object.entries(controls).map(([name, control]) => [name, control.value]), ["from", start]];
  history.replaceState(null, "", `#${new URLSearchParams(values.filter(([, value]) => value))}`);
}

function turn(steps) {
  show(start + steps * pageSize);
  remember();
  list.scrollIntoView();
}

// A link in the chart is only the name of a rule, and keeps the other filters.
function followAddress() {
  const given = location.hash.slice(1);
  const values = new URLSearchParams(given);
  const isRule = given && !given.includes("=");
  if (isRule) rule.value = [...values.keys()][0];
  else for (const [name, control] of Object.entries(controls)) control.value = values.get(name) ?? "";
  filter(Number(values.get("from")));
  if (isRule) remember();
}

for (const control of Object.values(controls)) {
  control.addEventListener("input", () => {
    filter(0);
    remember();
  });
}
previous.addEventListener("click", () => turn(-1));
next.addEventListener("click", () => turn(1));
addEventListener("hashchange", followAddress);
followAddress();
