// The block keeps these names from those of a page's other scripts.
{
  const input = document.getElementById("q");
  const list = document.getElementById("suggestions");
  let chosen = -1;
  let pending;

  function show(matches) {
    list.replaceChildren(...matches.map((match, position) => {
      const item = Object.assign(document.createElement("li"), { id: `suggestion-${position}`, textContent: match.preferred });
      const isPlain = match.heading === match.preferred || match.preferred.toLowerCase().includes(input.value.toLowerCase());
      const variant = !isPlain && `${list.dataset.variant} ${match.heading}`;
      for (const textContent of [match.summary, variant].filter(Boolean)) {
        item.append(Object.assign(document.createElement("span"), { className: "summary", textContent }));
      }
      item.setAttribute("role", "option");
      item.dataset.address = match.address;
      return item;
    }));
    list.hidden = !matches.length;
    input.setAttribute("aria-expanded", !list.hidden);
    choose(-1);
  }

  function choose(position) {
    chosen = position;
    [...list.children].forEach((item, each) => item.setAttribute("aria-selected", each === chosen));
    input.setAttribute("aria-activedescendant", list.children[chosen]?.id ?? "");
  }

  input.addEventListener("input", async () => {
    pending?.abort();
    pending = new AbortController();
    try {
      const response = await fetch(`/suggest?q=${encodeURIComponent(input.value)}`, { signal: pending.signal });
      show(await response.json());
    } catch (error) {
      if (error.name !== "AbortError") show([]);
    }
  });

  input.addEventListener("keydown", (event) => {
    const count = list.children.length;
    if (!count) return;
    if (event.key === "ArrowDown") choose((chosen + 1) % count);
    else if (event.key === "ArrowUp") choose((Math.max(chosen, 0) + count - 1) % count);
    else if (event.key === "Escape") show([]);
    else if (event.key === "Enter" && chosen >= 0) location.href = list.children[chosen].dataset.address;
    else return;
    event.preventDefault();
  });

  // On mousedown, because the input loses the focus before a click.
  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    const item = event.target.closest("li");
    if (item) location.href = item.dataset.address;
  });
  input.addEventListener("blur", () => show([]));
}
