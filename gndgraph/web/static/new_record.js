// The form "New record" works without this script. With it, the record follows the typing.
const facts = document.getElementById("facts");
const PAUSE_MS = 250;
let timer, request;

async function refresh() {
  request?.abort();
  const { signal } = request = new AbortController();
  const cells = new URLSearchParams([...new FormData(facts)].filter(([, value]) => value));
  history.replaceState(null, "", `?${cells}`); // so that a reload and Back show the same
  const failed = document.getElementById("failed");
  try {
    const response = await fetch("/new", { method: "POST", body: cells, signal });
    const answer = new DOMParser().parseFromString(await response.text(), "text/html");
    const focused = document.activeElement.id;
    for (const id of ["heading", "reasons", "summary"]) {
      document.getElementById(id).replaceChildren(...answer.getElementById(id).childNodes);
    }
    for (const id of ["written", "summary"]) document.getElementById(id).hidden = answer.getElementById(id).hidden;
    // The text box stays, since the button that copies knows it.
    const { value, rows } = answer.getElementById("record");
    Object.assign(document.getElementById("record"), { value, rows });
    if (focused.startsWith("form-")) document.getElementById(focused)?.focus();
    failed.hidden = true;
  } catch {
    failed.hidden = signal.aborted;
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.form !== facts) return;
  // Another name or title has other forms, and the earlier choice must not pick one of them.
  if (["name", "kind", "title", "territory"].includes(target.name)) {
    for (const choice of document.querySelectorAll("[name=chosen_form]")) choice.checked = false;
  }
  clearTimeout(timer);
  timer = setTimeout(refresh, target.type === "text" ? PAUSE_MS : 0);
});
