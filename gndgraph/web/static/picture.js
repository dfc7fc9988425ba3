// Zooms a picture by resizing it. The browser's own scrolling moves it, so keys, touch and focus work as anywhere.
for (const drawing of document.querySelectorAll(".drawing")) {
  const view = drawing.querySelector(".view");
  const svg = view.querySelector("svg");
  const { width, height } = svg.viewBox.baseVal;
  const [LEGIBLE, LARGEST, STEP] = [0.75, 3, 1.3];
  let scale = 1;

  const whole = () => Math.min(1, (view.offsetWidth - 4) / width, (view.offsetHeight - 4) / height);
  const middleOf = (element) => {
    const area = element.getBoundingClientRect();
    return [area.left + area.width / 2, area.top + area.height / 2];
  };

  // The point under x and y stays where it is.
  function zoom(wanted, [x, y] = middleOf(view)) {
    const before = svg.getBoundingClientRect();
    scale = Math.max(whole(), Math.min(LARGEST, wanted));
    svg.setAttribute("width", width * scale);
    svg.setAttribute("height", height * scale);
    const after = svg.getBoundingClientRect();
    view.scrollBy(
      after.left + ((x - before.left) * after.width) / before.width - x,
      after.top + ((y - before.top) * after.height) / before.height - y,
    );
  }

  function press(key) {
    const wanted = { "+": scale * STEP, "=": scale * STEP, "-": scale / STEP, 0: 0 }[key];
    if (wanted !== undefined) zoom(wanted);
  }

  drawing.querySelector(".zoom").hidden = false;
  for (const button of drawing.querySelectorAll("[data-key]")) button.onclick = () => press(button.dataset.key);
  view.addEventListener("keydown", (event) => event.ctrlKey || event.metaKey || press(event.key));
  view.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(scale * STEP ** Math.max(-1, Math.min(1, -event.deltaY / 40)), [event.clientX, event.clientY]);
  }, { passive: false });

  let spread = 0;
  function pinch(event) {
    if (event.touches.length !== 2) return;
    const [a, b] = event.touches;
    const now = Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    if (event.cancelable) event.preventDefault();
    if (event.type === "touchmove" && spread) {
      zoom((scale * now) / spread, [(a.clientX + b.clientX) / 2, (a.clientY + b.clientY) / 2]);
    }
    spread = now;
  }
  for (const type of ["touchstart", "touchmove"]) view.addEventListener(type, pinch, { passive: false });

  // The mouse is captured only once it has moved, so that a click still follows a link and a drag does not.
  let grip = null;
  view.addEventListener("dragstart", (event) => event.preventDefault());
  view.addEventListener("pointerdown", (event) => {
    const isHeld = event.pointerType === "mouse" && event.button === 0 && svg.contains(event.target);
    grip = isHeld ? { x: event.clientX, y: event.clientY, left: view.scrollLeft, top: view.scrollTop } : null;
  });
  view.addEventListener("pointermove", (event) => {
    if (!event.buttons) grip = null;
    if (!grip) return;
    const [dx, dy] = [event.clientX - grip.x, event.clientY - grip.y];
    if (Math.hypot(dx, dy) > 4) view.setPointerCapture(event.pointerId);
    view.scrollTo(grip.left - dx, grip.top - dy);
  });

  // At first the picture is as wide as the page if it is legible so, and shows the one whom it is about.
  const first = Math.max(LEGIBLE, Math.min(1, (view.clientWidth - 2) / width));
  svg.setAttribute("width", width * first);
  svg.setAttribute("height", height * first);
  view.style.height = `${Math.max(view.offsetHeight, 120)}px`;
  scale = first;
  const start = svg.querySelector("[data-in-focus]") ?? svg.querySelector(".start");
  if (!start) continue;
  view.scrollBy(...middleOf(start).map((place, axis) => place - middleOf(view)[axis]));
  // A phone has no room for two columns, and the second has the news.
  if (start.closest(".columns") && view.clientWidth < 500) {
    view.scrollBy(start.getBoundingClientRect().right - view.getBoundingClientRect().left - 30, 0);
  }
}
