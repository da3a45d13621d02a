// What stands beside the track: signals, the lines' symbols, level crossings, and the marks that never change.

import { add, box, label, notes, polyline, set } from "./diagram-svg.js";

const CALL_ON = ["CH1", "CH2", "CH3"];
const CANCELLATIONS = ["AFBLE", "AFBLI", "AFBL"];
const RESTRICTIONS = { "closed-to-exits": "BESV", "held-at-stop": "BSLG" };
// The codes of the aspects, as the control table prints them.
const MAIN_LAMPS = { yellow: "G", "yellow-flashing": "Gc", "green-flashing": "Vc", green: "V" };
// Each aspect has its own sign in the head, drawn for a signal that faces right.
const SIGNS = {
  stop: "M0 -4.5v9",
  proceed: "M-4 0h8M0.5 -3.5l3.5 3.5l-3.5 3.5",
  shunt: "M-3.5 3.5l7 -7",
  "call-on": "M-4 -3l3 3l-3 3M1 -3l3 3l-3 3",
  dark: "M-3.5 -3.5l7 7M-3.5 3.5l7 -7",
  unknown: "",
  foreign: "",
};

/** What the signal shows. The lamps that are proved lit go before what the logic asks for. */
function aspectOf(signal, states, lamps) {
  if (signal.kind === "foreign") return { aspect: "foreign", colour: "none" };
  if (states.has("unknown")) return { aspect: "unknown", colour: "none", code: "?" };
  const callOn = CALL_ON.find((each) => states.has(each));
  if (callOn) return { aspect: "call-on", colour: "white", code: callOn };
  const main = lamps?.find((lamp) => Object.hasOwn(MAIN_LAMPS, lamp));
  if (main) {
    const digit = (kind) => lamps.find((lamp) => lamp.startsWith(kind))?.slice(kind.length) ?? "";
    const code = digit("speed-") + MAIN_LAMPS[main] + digit("announce-") + (lamps.includes("second-yellow") ? "G" : "");
    return { aspect: "proceed", colour: main, code };
  }
  if (lamps ? lamps.includes("white") : states.has("shunt")) return { aspect: "shunt", colour: "white" };
  if (!lamps && states.has("proceed")) return { aspect: "proceed", colour: "green" };
  const stopLamp = signal.kind === "shunt" ? "blue" : "red";
  if (lamps ? !lamps.includes(stopLamp) : states.has(`${stopLamp}-failed`)) return { aspect: "dark", colour: "none" };
  return { aspect: "stop", colour: stopLamp };
}

export function drawSignal(scene, signal) {
  const { name, at: [x, y], side, facing, left, right } = signal;
  const show = (states, read) => {
    const { aspect, colour, code } = aspectOf(signal, states, read.lamps(name));
    set(group, "data-aspect", aspect);
    set(head, "data-colour", colour);
    set(sign, "d", SIGNS[aspect]);
    const faulty = [...states].some((each) => each.endsWith("-failed") || each.endsWith("-stray"));
    const held = [states.has("blocked") && "BSL", states.has("stopped") && "STOP", states.has("automatic") && "RAS"];
    write([faulty && "!", states.has("overrun") && scene.words("OVERRUN"), ...held, code]);
  };
  const group = scene.target({ kind: "signal", name }, show, { foreign: signal.kind === "foreign" });
  const [row, middle, foot] = [y + side * 15, x - facing * 8, x - facing * 27];
  box(group, "hit", left, y + side * 6, right, y + side * 33);
  add(group, "path", { class: "mast", d: `M${foot} ${row - 5}v10m0 -5H${middle}` });
  if (signal.shunts && signal.kind !== "shunt") box(group, "also-shunts", foot + facing * 5, row - 3, foot + facing * 10, row + 3);
  const head = add(group, "g", { class: `head ${signal.kind}`, transform: `translate(${middle} ${row}) scale(${facing} 1)` });
  if (signal.kind === "shunt") box(head, "lamp", -6, -6, 6, 6);
  else add(head, "circle", { class: "lamp", r: 7 });
  box(head, "overrun", -9, -9, 9, 9);
  const sign = add(head, "path", { class: "sign" });
  const anchor = facing > 0 ? "end" : "start";
  label(group, `name ${signal.kind}`, foot - facing * 4, row, name, anchor);
  const write = notes(group, x, y + side * 28, right - left, anchor);
}

/** PANEL-4: the name and the orientation on the plate, our commands above it and the neighbour's below. */
export function drawLine(scene, line) {
  const { name, at: [x, y], left, right, outward } = line;
  const show = (states) => {
    const oriented = ["out", "in"].find((each) => states.has(each));
    // AFBLE and AFBLI drop the orientation, and give a direction in its place (AFBL-1).
    const way = oriented ?? (states.has("AFBLE") ? "out" : states.has("AFBLI") ? "in" : null);
    const pointing = way ? (way === "out" ? outward : -outward) : 0;
    set(arrow, "data-orientation", oriented ?? (way ? `commanded-${way}` : "none"));
    set(arrow, "d", pointing ? arrowPath(left + 16, y, pointing) : line.block === "none" ? "" : `M${left + 10} ${y}h12`);
    const given = (prefix) => [
      ...CANCELLATIONS.filter((verb) => states.has(prefix + verb)),
      ...Object.keys(RESTRICTIONS).filter((each) => states.has(prefix + each)).map((each) => RESTRICTIONS[each]),
    ];
    const lost = states.has("link-lost") && scene.words("no link");
    ours([states.has("unknown") && "?", ...given(""), states.has("closed") && "BILC", states.has("asking") && "SOBB"]);
    const heard = [...given("neighbour-"), states.has("asked") && "SOBB"].filter(Boolean);
    theirs([lost, heard.length && `${scene.words("neighbour")}:`, ...heard]);
    far(lost || heard.length ? [] : [line.neighbour]);
  };
  if (x < left || x > right) polyline(scene.layers.rails, [[x, y], [x < left ? left : right, y]], "beyond");
  const group = scene.target({ kind: "line", name }, show);
  box(group, "hit", left, y - 26, right, y + 26);
  box(group, "plate", left, y - 12, right, y + 12, { rx: 4 });
  const arrow = add(group, "path", { class: "arrow" });
  label(group, "name", (left + (line.block === "none" ? 0 : 28) + right) / 2, y, name);
  const row = (offset, kind) => notes(group, (left + right) / 2, y + offset, right - left, "middle", kind);
  const [ours, theirs, far] = [row(-20, "note ours"), row(20, "note theirs"), row(20, "note quiet")];
}

const arrowPath = (x, y, sense) =>
  `M${x - sense * 9} ${y - 2}h${sense * 9}v-5l${sense * 9} 7l${-sense * 9} 7v-5h${-sense * 9}z`;

/** `places` are where one road crosses each of its tracks. */
export function drawCrossing(scene, places) {
  const { name } = places[0];
  const show = (states) => {
    const barriers = ["unknown", "closed", "closing"].find((each) => states.has(each)) ?? "open";
    set(group, "data-barriers", barriers);
    const fault = states.has("faulty") || states.has("not-closing");
    const held = [states.has("closed-for-good") && "CLOSE", states.has("cancelled") && scene.words("cancelled")];
    write([barriers === "unknown" && "?", fault && "!", ...held]);
  };
  const group = scene.target({ kind: "crossing", name }, show);
  const sorted = places.toSorted((a, b) => a.at[1] - b.at[1]);
  for (const { at: [x, y] } of sorted) {
    box(group, "hit", x - 14, y - 20, x + 14, y + 20);
    add(group, "path", { class: "road", d: `M${x - 7} ${y - 19}v38M${x + 7} ${y - 19}v38` });
    add(group, "path", { class: "barrier down", d: `M${x - 12} ${y - 12}h24M${x - 12} ${y + 12}h24` });
    add(group, "path", { class: "barrier half", d: `M${x - 12} ${y - 9}l17 -9M${x + 12} ${y + 9}l-17 9` });
    add(group, "path", { class: "barrier up", d: `M${x - 12} ${y - 9}v-9M${x + 12} ${y + 9}v9` });
  }
  const [first, last] = [sorted[0], sorted.at(-1)];
  label(group, "name", first.at[0], first.at[1] - 27, name);
  const write = notes(group, last.at[0], last.at[1] + 27, last.right - last.left + 8);
}

export function drawMarks(scene, { joints, bridges, buffers, cuts }) {
  const mark = (kind, { at, slope = 0 }, d) =>
    add(scene.layers.marks, "path", { class: kind, d, transform: `translate(${at}) rotate(${slope * 45})` });
  for (const joint of joints) {
    mark("gap", joint, "M0 -5v10");
    mark("joint", joint, "M0 -5v10");
  }
  for (const bridge of bridges) {
    mark("gap wide", bridge, "M-14 -7h28M-14 7h28");
    mark("parapet", bridge, "M-16 -11l4 4h24l4 -4M-16 11l4 -4h24l4 4");
  }
  const outward = (end) => (end.right > end.at[0] ? 1 : -1);
  for (const end of buffers) mark("buffer", end, `M${outward(end) * 5} -7H0v14h${outward(end) * 5}`);
  // A loop cannot be drawn from left to right, so it is cut, and each side names what lies beyond.
  for (const end of cuts) {
    const [sense, [x, y]] = [outward(end), end.at];
    mark("onward", end, `M${sense * 3} -6l${sense * 6} 6l${-sense * 6} 6`);
    label(scene.layers.marks, "name quiet", x + sense * 14, y, end.name, sense > 0 ? "start" : "end");
  }
}
