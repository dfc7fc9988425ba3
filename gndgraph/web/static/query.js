const [form, example, query, progress, answer] = ["form", "example", "query", "status", "answer"].map(
  (id) => document.getElementById(id),
);
const MOST_ROWS = 1000;
const GND = "https://d-nb.info/gnd/";
const element = (name, textContent) => Object.assign(document.createElement(name), { textContent });

function table({ head, results }) {
  const rows = document.createElement("table");
  rows.createTHead().insertRow().append(...head.vars.map((name) => element("th", name)));
  const body = rows.createTBody();
  for (const binding of results.bindings.slice(0, MOST_ROWS)) {
    const row = body.insertRow();
    for (const term of head.vars.map((name) => binding[name])) {
      const number = term?.type === "uri" && term.value.startsWith(GND) && term.value.slice(GND.length);
      row.insertCell().append(
        number ? Object.assign(element("a", number), { href: `/gnd/${encodeURIComponent(number)}` }) : term?.value ?? "",
      );
    }
  }
  const count = results.bindings.length;
  progress.textContent = `${progress.dataset.rows} ${count}` + (count > MOST_ROWS ? ` · ${progress.dataset.shown} ${MOST_ROWS}` : "");
  return rows;
}

example.addEventListener("change", () => { query.value = example.selectedOptions[0].dataset.query; });

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  progress.textContent = progress.dataset.running;
  answer.replaceChildren();
  try {
    const headers = { Accept: "application/sparql-results+json, text/turtle" };
    const response = await fetch("/sparql", { method: "POST", headers, body: new URLSearchParams({ query: query.value }) });
    const isRows = response.headers.get("Content-Type").includes("json");
    const result = await (isRows ? response.json() : response.text());
    progress.textContent = "";
    answer.append(result.results ? table(result) : element("pre", result.boolean ?? result));
  } catch (error) {
    progress.textContent = error.message;
  }
});
