import { editorFor } from "./editor.js";

const [form, example, cancel, mistake, outdated, progress, download, answer, pages, previous, next] =
  ["form", "example", "cancel", "mistake", "outdated", "status", "download", "answer", "pages", "previous", "next"]
    .map((id) => document.getElementById(id));
const settings = JSON.parse(form.dataset.settings);
const { words } = settings;
const language = document.documentElement.lang;
const [PAGE, LONGEST_ADDRESS] = [100, 15000];
const [GND, DRAFT] = ["https://d-nb.info/gnd/", "https://example.org/gndgraph/draft/"];
const element = (name, textContent, more) => Object.assign(document.createElement(name), { textContent }, more);
const filled = (text, values) => text.replace(/{(\w+)}/g, (_, name) => values[name].toLocaleString(language));

let running = null;
let shown = null; // the query whose result is on the page, with that result
let view = { sort: "", from: 0 };
let timer;
const editor = editorFor(document.getElementById("query"), settings, { onChange: edited, onRun: () => run() });

// The address has the query, the order and the page. The history and the tab also hold a query that is too long for it.
function remember(isNew = false) {
  clearTimeout(timer);
  const query = editor.text;
  const values = new URLSearchParams(Object.entries({ query, ...view }).filter(([, value]) => value));
  const search = `${values}`.length < LONGEST_ADDRESS ? `?${values}` : "?";
  const link = document.querySelector("a.language");
  link.href = `${search}&lang=${link.lang}`;
  history[isNew ? "pushState" : "replaceState"]({ query, isRun: query === (running ?? shown)?.query }, "", search);
  try { sessionStorage.query = query; } catch { /* The browser allows no storage. */ }
}

function edited() {
  clearTimeout(timer);
  timer = setTimeout(remember, 250);
  example.value = [...example.options].find((option) => option.dataset.query === editor.text)?.value ?? "";
  outdated.hidden = !shown || shown.query === editor.text;
  answer.classList.toggle("outdated", !outdated.hidden);
}

function clear(status = "") {
  running?.controller.abort();
  running = shown = null;
  editor.unmark();
  answer.replaceChildren();
  answer.classList.remove("outdated");
  progress.textContent = status;
  for (const each of [cancel, mistake, outdated, download, pages]) each.hidden = true;
}

async function run(wanted = { sort: "", from: 0 }) {
  clear(words.running);
  const own = { query: editor.text, controller: new AbortController() };
  [running, view, cancel.hidden] = [own, wanted, false];
  remember();
  let response, text;
  try {
    response = await fetch(`/sparql?lang=${language}`, {
      method: "POST",
      headers: { Accept: "application/sparql-results+json, text/turtle", "Content-Type": "application/sparql-query" },
      body: own.query,
      signal: own.controller.signal,
    });
    text = await response.text();
  } catch {
    [response, text] = [null, words.offline];
  }
  if (running !== own) return;
  clear();
  if (!response?.ok) return fail(text, own.query === editor.text && response?.headers.get("Error-Position"));
  shown = { query: own.query, ...(response.headers.get("Content-Type").includes("json") ? JSON.parse(text) : { text }) };
  download.elements.query.value = own.query;
  download.hidden = "boolean" in shown;
  show();
  edited();
}

function fail(text, position) {
  mistake.replaceChildren(text);
  mistake.hidden = false;
  if (!position) return;
  const [line, column] = position.split(":").map(Number);
  editor.mark(line, column, text);
  mistake.append(element("button", filled(words.place, { line, column }), { className: "quiet", onclick: () => editor.goTo(line, column) }));
}

function cell(term) {
  const after = (start) => term?.type === "uri" && term.value.startsWith(start) && term.value.slice(start.length);
  const number = after(GND);
  if (after(DRAFT)) return element("a", term.value, { href: `/record?${new URLSearchParams({ iri: term.value })}` });
  if (number) return element("a", number, { href: `/gnd/${encodeURIComponent(number)}`, className: "name" });
  const [prefix, namespace] = Object.entries(settings.prefixes).find(([, iri]) => after(iri)) ?? [];
  return prefix ? element("span", `${prefix}:${after(namespace)}`, { title: term.value }) : term?.value ?? "";
}

function sorted(rows) {
  const [name, sign] = view.sort.startsWith("-") ? [view.sort.slice(1), -1] : [view.sort, 1];
  const { compare } = new Intl.Collator(language, { numeric: true });
  const isNumber = (term) => /#(integer|decimal|double|float|int|gYear)$/.test(term?.datatype);
  const order = (a, b) => (isNumber(a) && isNumber(b) ? a.value - b.value : compare(a?.value ?? "", b?.value ?? ""));
  return name ? [...rows].sort((a, b) => sign * order(a[name], b[name])) : rows;
}

function show() {
  if (!shown.results) return answer.replaceChildren(element("pre", shown.text ?? words[shown.boolean]));
  const rows = sorted(shown.results.bindings);
  if (!(view.from > 0 && view.from < rows.length)) view.from = 0;
  const table = document.createElement("table");
  const head = table.createTHead().insertRow();
  for (const name of shown.head.vars) {
    const th = head.appendChild(document.createElement("th"));
    th.ariaSort = { [name]: "ascending", [`-${name}`]: "descending" }[view.sort] ?? null;
    th.append(element("button", name, { onclick: () => {
      change({ sort: view.sort === name ? `-${name}` : name, from: 0 });
      answer.querySelector("[aria-sort] button").focus();
    } }));
  }
  const body = table.createTBody();
  for (const binding of rows.slice(view.from, view.from + PAGE)) {
    const row = body.insertRow();
    for (const name of shown.head.vars) row.insertCell().append(cell(binding[name]));
  }
  answer.replaceChildren(table);
  const last = view.from + body.rows.length;
  pages.hidden = rows.length <= PAGE;
  [previous.disabled, next.disabled] = [!view.from, last === rows.length];
  const range = filled(words.range, { first: view.from + 1, last, total: rows.length });
  progress.textContent = `${words.rows} ${pages.hidden ? rows.length : range}`;
}

function change(wanted) {
  view = { ...view, ...wanted };
  show();
  remember();
}

function restore() {
  const given = new URLSearchParams(location.search);
  let stored;
  try { stored = sessionStorage.query; } catch { /* The browser allows no storage. */ }
  const { query = given.get("query") ?? stored, isRun = given.has("query") } = history.state ?? {};
  clear();
  if (query !== undefined) editor.text = query;
  if (isRun) run({ sort: given.get("sort") ?? "", from: Number(given.get("from")) });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});
cancel.addEventListener("click", () => {
  clear(words.cancelled);
  remember();
});
// An example gets its own place in the history, so that Back returns to what was typed.
example.addEventListener("change", () => {
  const { query } = example.selectedOptions[0].dataset;
  if (!query) return;
  remember();
  clear();
  [editor.text, view] = [query, { sort: "", from: 0 }];
  remember(true);
});
for (const [button, steps] of [[previous, -1], [next, 1]]) {
  button.addEventListener("click", () => {
    change({ from: view.from + steps * PAGE });
    progress.scrollIntoView();
  });
}
document.addEventListener("click", (event) => event.target.closest("a") && remember(), true);
addEventListener("beforeunload", () => remember());
addEventListener("popstate", restore);
restore();
