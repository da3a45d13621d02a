// The live track diagram: draws the geometry of controller.service.panel.layout, and shows a status on it.

import { drawCrossing, drawLine, drawMarks, drawSignal } from "./diagram-lineside.js";
import { SAMPLES } from "./diagram-legend.js";
import { add, set } from "./diagram-svg.js";
import { drawTrack } from "./diagram-track.js";

const SMALLEST = 0.05;
const SMALLEST_AT_FIRST = 0.7; // below this the names cannot be read, so a large station scrolls instead
const LARGEST_FIT = 1.5;
const LARGEST = 4;

const keyOf = ({ kind, name }) => `${kind} ${name}`;
const own = (object, key) => (object && Object.hasOwn(object, key) ? object[key] : undefined);

/** `read(kind, name)` gives an object's states. What the status does not tell of is unknown, never clear. */
function reader(status) {
  const known = Boolean(status?.signals);
  const read = (kind, name) => new Set((known && own(status[`${kind}s`], name)) || ["unknown"]);
  read.lamps = (name) => (known ? own(status.lamps, name) : undefined);
  return read;
}

/** Draws a layout into `svg`. Returns its objects by key, and what shows a status on them. */
function drawScene(svg, layout, words, interactive) {
  const layers = Object.fromEntries(["rails", "marks", "objects"].map((name) => [name, add(svg, "g", { class: name })]));
  const objects = new Map();
  // `source` is the object whose states it bears; `alsoReads` are the others that its look depends on.
  // A `foreign` one is worked by other equipment: it has no state that we know, and takes no press.
  const target = (it, show, { source = [it.kind, it.name], layer = layers.objects, alsoReads = [], foreign } = {}) => {
    const handles = { "data-kind": it.kind, "data-name": it.name, tabindex: 0, role: "button" };
    const group = add(layer, "g", { class: `object is-${it.kind}`, ...(interactive && !foreign ? handles : {}) });
    objects.set(keyOf(it), { target: it, group, show, source, alsoReads, foreign, title: add(group, "title"), shown: null });
    return group;
  };
  const scene = { layers, words, target };
  drawTrack(scene, layout.elements);
  drawMarks(scene, layout);
  for (const signal of layout.signals) drawSignal(scene, signal);
  for (const line of layout.lines) drawLine(scene, line);
  for (const name of new Set(layout.crossings.map((each) => each.name))) {
    drawCrossing(scene, layout.crossings.filter((each) => each.name === name));
  }
  const show = (status) => {
    const read = reader(status);
    for (const object of objects.values()) showObject(object, read, words);
  };
  return { objects, show };
}

/** What a status tells only by leaving something out. */
function restingState(kind, states) {
  const lacks = (...others) => ![...others, "unknown"].some((each) => states.has(each));
  if (kind === "section" && lacks("occupied")) return ["clear"];
  return kind === "signal" && lacks("proceed", "shunt", "CH1", "CH2", "CH3") ? ["at stop"] : [];
}

function showObject(object, read, words) {
  const { kind, name } = object.target;
  const states = object.source && !object.foreign ? read(...object.source) : new Set();
  const others = object.alsoReads.map((other) => [...read(...other)]);
  const now = JSON.stringify([[...states], others, kind === "signal" && read.lamps(name), words(kind)]);
  if (now === object.shown) return;
  object.shown = now;
  object.show(states, read);
  const resting = object.foreign ? ["worked by other equipment"] : restingState(kind, states);
  const told = [...resting, ...states].map((state) => words(state));
  const text = [`${words(kind)} ${name}`, told.join(", ")].filter(Boolean).join(": ");
  set(object.group, "data-states", [...states].join(" "));
  set(object.group, "aria-label", text);
  object.title.textContent = text;
}

function listen(svg, objects, onPress, onMenu) {
  const handle = (action) => (event) => {
    const group = event.target.closest("[data-kind]");
    if (!group) return;
    event.preventDefault();
    action?.(objects.get(keyOf(group.dataset)).target, event);
  };
  svg.addEventListener("click", handle(onPress));
  svg.addEventListener("contextmenu", handle(onMenu));
  svg.addEventListener("keydown", (event) => {
    // A key that is held down must not press a start and then the same signal as an end.
    if (event.key === "Enter" || event.key === " ") handle(event.repeat ? null : onPress)(event);
    else if (event.key === "ContextMenu" || (event.key === "F10" && event.shiftKey)) handle(onMenu)(event);
  });
}

/** Returns `zoom`. A fitted diagram follows its container's width until it is zoomed by hand. */
function makeZoom(frame, svg, layout) {
  let scale = 1;
  let least = SMALLEST_AT_FIRST; // of the fit; none once zoomed by hand
  const resize = (wanted, [x, y] = [frame.clientWidth / 2, frame.clientHeight / 2]) => {
    const before = scale;
    const [left, top] = [frame.scrollLeft + x, frame.scrollTop + y];
    scale = Math.min(Math.max(wanted, SMALLEST), LARGEST);
    svg.setAttribute("width", Math.floor(layout.width * scale));
    svg.setAttribute("height", Math.floor(layout.height * scale));
    frame.scrollTo((left * scale) / before - x, (top * scale) / before - y);
  };
  const fit = () => {
    if (least !== null) resize(Math.max(least, Math.min(frame.clientWidth / layout.width, LARGEST_FIT)), [0, 0]);
  };
  const zoom = (factor, about) => {
    least = factor === "fit" ? SMALLEST : null;
    if (factor === "fit") fit();
    else resize(scale * factor, about);
  };
  const onWheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const { left, top } = frame.getBoundingClientRect();
    zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, [event.clientX - left, event.clientY - top]);
  };
  frame.addEventListener("wheel", onWheel, { passive: false });
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(frame);
  fit();
  return (factor) => zoom(factor);
}

/** Replaces what `container` holds. Until the first `show`, everything is unknown. */
export function drawDiagram(container, layout, { onPress, onMenu, words = (text) => text } = {}) {
  const frame = document.createElement("div");
  frame.className = "diagram-frame";
  const viewBox = `0 0 ${layout.width} ${layout.height}`;
  const svg = add(frame, "svg", { class: "track-diagram", viewBox, role: "group", "aria-label": layout.station });
  const { objects, show } = drawScene(svg, layout, words, true);
  show(null);
  container.replaceChildren(frame);
  listen(svg, objects, onPress, onMenu);
  /** Gives this class to these targets, and takes it from all others. */
  const mark = (targets, className) => {
    const keys = new Set(targets.map(keyOf));
    for (const [key, { group }] of objects) group.classList.toggle(className, keys.has(key));
  };
  return { show, mark, zoom: makeZoom(frame, svg, layout) };
}

/** The samples are drawn by the diagram's own code, so the two cannot drift apart. */
export function drawLegend(container, words = (text) => text) {
  const list = document.createElement("ul");
  list.className = "diagram-legend";
  for (const { meaning, layout, status } of SAMPLES) {
    const item = list.appendChild(document.createElement("li"));
    const svg = add(item, "svg", { class: "track-diagram", viewBox: "0 0 112 64", width: 98, height: 56, "aria-hidden": true });
    drawScene(svg, layout, words, false).show(status);
    item.append(words(meaning));
  }
  container.replaceChildren(list);
}
