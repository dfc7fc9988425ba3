// Keeps the typed text in the history and in the tab, and checks it without leaving the page.
{
  const form = document.getElementById("draft");
  const { record, profile, file } = form.elements;
  const result = document.getElementById("result");
  const words = JSON.parse(form.dataset.words);
  const mostBytes = Number(form.dataset.mostBytes);
  let checkedText = record.defaultValue;
  let latest, timer;

  // Returns whether the tab holds the text, so that the next page will find it.
  function remember(isNew = false) {
    clearTimeout(timer);
    const state = { text: record.value, profile: profile.value, isChecked: record.value === checkedText };
    try {
      history[isNew ? "pushState" : "replaceState"](state, "");
      sessionStorage.draft = JSON.stringify(state);
      return true;
    } catch {
      return false;
    }
  }

  // The old text keeps its place in the history, so that Back undoes a correction or the opening of a file.
  function replaceText(text) {
    remember();
    record.value = checkedText = text;
    remember(true);
  }

  function say(text, className = "finding error") {
    latest = null;
    result.removeAttribute("aria-busy");
    result.replaceChildren(Object.assign(document.createElement("p"), { textContent: text, className, role: "alert" }));
  }

  async function check({ take, upload } = {}) {
    const text = record.value;
    if (upload && upload.size > mostBytes * 4) return say(words.longFile);
    if (!upload && new Blob([text]).size > mostBytes) return say(words.longText);
    const body = new FormData();
    for (const [name, value] of Object.entries({ record: upload ? "" : text, profile: profile.value, take, file: upload })) {
      if (value) body.set(name, value);
    }
    if (!take) say(words.checking, "muted");
    const own = (latest = {});
    result.setAttribute("aria-busy", true);
    let page;
    try {
      const response = await fetch(`/check?lang=${document.documentElement.lang}`, { method: "POST", body });
      page = new DOMParser().parseFromString(await response.text(), "text/html");
    } catch { /* The server is gone. */ }
    if (latest !== own) return;
    if (!page?.getElementById("result")) return say(page?.body.textContent ?? words.offline);
    const answered = page.getElementById("record").value;
    const unfolded = take ? [...result.querySelectorAll("details[id][open]")].map((each) => each.id) : [];
    result.removeAttribute("aria-busy");
    result.replaceChildren(...page.getElementById("result").childNodes);
    for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
    if (answered && answered !== text && (take || upload)) replaceText(answered);
    else if (answered || !upload) checkedText = text;
    remember();
  }

  async function checkAndShow(options) {
    remember();
    await check(options);
    result.focus({ preventScroll: true });
    if (!options.take && result.getBoundingClientRect().top > innerHeight / 2) result.scrollIntoView();
  }

  function restore(state) {
    if (!state) return;
    const isShown = state.text === checkedText && state.profile === profile.value;
    [record.value, profile.value] = [state.text, state.profile];
    if (isShown) return;
    checkedText = state.isChecked ? state.text : null;
    if (state.isChecked) check();
    else say("", "muted");
  }

  function stored() {
    try { return JSON.parse(sessionStorage.draft); } catch { return null; }
  }

  form.addEventListener("submit", (event) => {
    const button = event.submitter;
    const isToOtherLanguage = button?.classList.contains("language");
    // A text that the tab cannot hold goes to the other language with the form.
    if (isToOtherLanguage && !remember()) return;
    event.preventDefault();
    if (isToOtherLanguage) location.href = button.formAction;
    else checkAndShow({ take: button?.name === "take" && button.value });
  });
  record.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && form.requestSubmit());
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(remember, 250);
  });
  document.addEventListener("click", (event) => event.target.closest("a") && remember(), true);
  addEventListener("beforeunload", () => remember());
  addEventListener("popstate", (event) => restore(event.state));

  const open = document.getElementById("open");
  [open.hidden, document.getElementById("upload").hidden] = [false, true];
  open.addEventListener("click", () => file.click());
  file.addEventListener("change", async () => {
    if (file.files[0]) await checkAndShow({ upload: file.files[0] });
    file.value = "";
  });
  // A file that is dropped anywhere on the page is opened, since the browser would else leave the page for it.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      record.classList.toggle("dropping", type === "dragover");
      if (type === "drop") checkAndShow({ upload: event.dataTransfer.files[0] });
    });
  }

  record.value = record.defaultValue;
  restore(history.state ?? (record.value ? null : stored()));
  remember();
}
