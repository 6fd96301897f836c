// The mouse, fingers and keys on the map. `point` and `choose` get a position and a reach, in pixels.

const DRAG_PIXELS = 6;
const PAN_KEYS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };

function followPointers(map, { point, choose, leave }) {
  const { element } = map;
  const pressed = new Map();
  let travelled = 0;
  const position = (event) => {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const reach = (event) => (event.pointerType === "touch" ? 24 : 12);

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, position(event));
    travelled = pressed.size > 1 ? Infinity : 0;
  });
  element.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), position(event)];
    if (!before) return point(now, reach(event));
    pressed.set(event.pointerId, now);
    const [right, down] = [now[0] - before[0], now[1] - before[1]];
    travelled += Math.hypot(right, down);
    if (travelled > DRAG_PIXELS) leave();
    map.pan(right / pressed.size, down / pressed.size);
    const other = [...pressed.values()].find((finger) => finger !== now);
    if (!other) return;
    const apart = ([x, y]) => Math.max(1, Math.hypot(x - other[0], y - other[1]));
    map.zoom(apart(now) / apart(before), [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2]);
  });
  element.addEventListener("pointerup", (event) => {
    if (!pressed.delete(event.pointerId) || travelled > DRAG_PIXELS) return;
    choose(position(event), reach(event));
    point(position(event), reach(event));
  });
  element.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  element.addEventListener("pointerleave", (event) => event.pointerType === "touch" || leave());
  const turnWheel = (event) => {
    event.preventDefault();
    leave();
    // A pinch on a touchpad arrives as small turns with Ctrl held.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    map.zoom(Math.exp(-pixels / 400), position(event));
  };
  element.addEventListener("wheel", turnWheel, { passive: false });
}

// The keys move the map under a cross at its centre, which points at the nearest arc.
function followKeys(map, { point, choose, leave }) {
  map.element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const centre = [map.width / 2, map.height / 2];
    if (event.key in PAN_KEYS) map.pan(...PAN_KEYS[event.key].map((way) => way * (event.shiftKey ? 120 : 24)));
    else if (event.key in ZOOM_KEYS) map.zoom(ZOOM_KEYS[event.key]);
    else if (event.key === "0") map.fit();
    else if (event.key === "Enter" || event.key === " ") choose(centre, Infinity);
    else return event.key === "Escape" && leave();
    event.preventDefault();
    map.element.classList.add("by-keys");
    point(centre, Infinity);
  });
  map.element.addEventListener("pointerdown", () => map.element.classList.remove("by-keys"));
  map.element.addEventListener("blur", leave);
}
