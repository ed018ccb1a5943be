// Passes the pointer, fingers and keys to the program.

// GLFW's codes, which the program uses everywhere.
const namedKeys = {
  " ": 32, Escape: 256, Enter: 257, Tab: 258, Backspace: 259, Delete: 261,
  ArrowRight: 262, ArrowLeft: 263, ArrowDown: 264, ArrowUp: 265, Home: 268, End: 269, F1: 290,
};

// A shortcut is the letter printed on the key, or its place on a keyboard of another script.
function keyCode({ key, code }) {
  if (/^[a-z]$/i.test(key)) return key.toUpperCase().charCodeAt(0);
  if (/^Digit\d$/.test(code) || (/^Key.$/.test(code) && key.charCodeAt(0) > 127)) return code.charCodeAt(code.length - 1);
  return namedKeys[key];
}

function watchKeys(program, answerNow) {
  const type = (text) => program.ccall("page_text", null, ["string"], [text]);
  addEventListener("keydown", (event) => {
    const control = (event.ctrlKey || event.metaKey) && !event.altKey; // With Alt it is AltGr, which types.
    const code = keyCode(event);
    const typed = !control && [...event.key].length === 1;
    // The browser keeps its other shortcuts, and turns Ctrl+V into a paste.
    const ours = control ? code > 255 || "ACDEIOSXYZ".includes(String.fromCharCode(code)) : code && !event.altKey;
    if (ours) program._page_key(code, control, event.shiftKey, event.repeat);
    if (typed) type(event.key);
    if (ours || typed) event.preventDefault();
    if (ours && !event.repeat && (control || event.key === "Enter")) answerNow();
  });
  addEventListener("paste", (event) => type(event.clipboardData.getData("text").slice(0, 10000)));
}

function watchMouse(program, canvas) {
  const follow = (event) => {
    if (event.pointerType === "touch") return;
    program._page_pointer(event.offsetX, event.offsetY, false);
    for (const button of [0, 1, 2]) program._page_button(button, (event.buttons >> button) & 1);
  };
  for (const name of ["pointerdown", "pointermove", "pointerup", "pointercancel"]) canvas.addEventListener(name, follow);
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointerleave", () => program._page_pointer_left());
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    program._page_wheel(-event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3));
  }, { passive: false });
}

// One finger is the left button. It is pressed only once it has moved or waited, since a second may follow it.
function watchFingers(program, canvas) {
  const fingers = new Map();
  let state = "idle"; // Then waiting, and pressed or pinching.
  let timer;
  const press = () => {
    if (state !== "waiting") return;
    state = "pressed";
    program._page_button(0, true);
  };
  const span = () => {
    const [a, b] = fingers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, length: Math.max(Math.hypot(a.x - b.x, a.y - b.y), 1) };
  };

  canvas.addEventListener("pointerdown", (event) => {
    if (event.pointerType !== "touch") return;
    fingers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    state = fingers.size === 1 ? "waiting" : "pinching";
    program._page_button(0, false);
    if (state !== "waiting") return;
    program._page_pointer(event.offsetX, event.offsetY, true);
    timer = setTimeout(press, 80);
  });
  canvas.addEventListener("pointermove", (event) => {
    const last = fingers.get(event.pointerId);
    if (!last || (state === "waiting" && Math.hypot(event.offsetX - last.x, event.offsetY - last.y) < 6)) return;
    const before = fingers.size > 1 && span();
    fingers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    press();
    if (state === "pressed") program._page_pointer(event.offsetX, event.offsetY, true);
    if (!before) return;
    const now = span();
    program._page_pinch(now.x - before.x, now.y - before.y, now.length / before.length);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(name, (event) => {
      if (!fingers.delete(event.pointerId) || fingers.size > 0) return;
      clearTimeout(timer);
      if (name === "pointerup") press();
      program._page_button(0, false);
      state = "idle";
    });
  }
}

export function watchInput(program, canvas, answerNow) {
  watchKeys(program, answerNow);
  watchMouse(program, canvas);
  watchFingers(program, canvas);
  canvas.addEventListener("pointerup", answerNow);
}
