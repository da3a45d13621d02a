// The legend's samples: each is a tiny layout, a status, and what the picture means.

const EMPTY = { elements: [], joints: [], bridges: [], signals: [], lines: [], crossings: [], buffers: [], cuts: [] };
const arm = (to, y, x, more = {}) => ({ to, path: [[56, y], [x, y]], ...more });
const plain = (y, more = {}) => ({ kind: "track", name: "T", section: "T", at: [56, y], arms: [arm(null, y, 8), arm(null, y, 104)], ...more });

function sample(meaning, parts, states = {}) {
  return { meaning, layout: { ...EMPTY, ...parts }, status: { signals: {}, sections: { T: [] }, ...states } };
}

const section = (meaning, states, more) => sample(meaning, { elements: [plain(32, more)] }, { sections: { T: states } });

function point(meaning, states, kind = "point") {
  const minus = { to: "m", leg: "minus", fouledBy: "F", path: [[56, 36], [82, 62]] };
  const legs = { arms: [arm("t", 36, 8, { leg: "tip" }), arm("p", 36, 104, { leg: "plus" }), minus] };
  const name = kind === "point" ? "1" : "S1";
  const element = plain(36, { kind, name, label: { left: 38, right: 74, side: -1 }, ...(kind === "point" ? legs : {}) });
  return sample(meaning, { elements: [element] }, { points: { [name]: states } });
}

function signal(meaning, states, lamps, kind = "entry") {
  const name = { shunt: "M1", foreign: "B1" }[kind] ?? "X";
  const signals = [{ name, kind, at: [88, 16], side: 1, facing: 1, left: 26, right: 88 }];
  return sample(meaning, { elements: [plain(16)], signals }, { signals: { [name]: states }, lamps: { [name]: lamps } });
}

function line(meaning, states) {
  const lines = [{ name: "BLAX", at: [56, 32], left: 8, right: 104, outward: -1, block: "BLAI" }];
  return sample(meaning, { lines }, { lines: { BLAX: states } });
}

function crossing(meaning, states) {
  const crossings = [{ name: "TN", at: [56, 36], left: 34, right: 78 }];
  return sample(meaning, { elements: [plain(36)], crossings }, { crossings: { TN: states } });
}

export const SAMPLES = [
  section("clear", []),
  section("locked in a route", ["locked"]),
  section("locked in an overlap", ["overlap"]),
  section("occupied", ["occupied"]),
  section("state unknown", ["unknown"]),
  section("no track circuit", [], { section: null }),
  section("a route can end here", [], { button: true }),
  section("reminder: B block, ! caution, C catenary", ["block-reminder"]),
  point("point at plus, free", ["plus"]),
  point("point at minus, locked", ["minus", "locked"]),
  point("point without detection", ["lost"]),
  point("point blocked", ["plus", "blocked"]),
  point("wanted for flank protection", ["minus", "flank-plus"]),
  point("gives flank protection", ["plus", "locked", "flank-plus"]),
  point("fouled leg", ["plus", "fouled"]),
  point("fouling overridden by AVG", ["plus", "fouled", "overridden"]),
  point("derailer on the rail", ["plus"], "derailer"),
  point("derailer off the rail", ["minus"], "derailer"),
  signal("signal at stop", [], ["red"]),
  signal("proceed, with the code of its aspect", ["proceed"], ["green"]),
  signal("call-on", ["CH1"], ["red", "white-flashing"]),
  signal("signal dark: its stop lamp has failed", ["red-failed"], []),
  signal("signal overrun: its way is barred", ["overrun"], ["red"]),
  signal("worked by other equipment", [], [], "foreign"),
  signal("shunting signal at stop", [], ["blue"], "shunt"),
  signal("shunting allowed", ["shunt"], ["white"], "shunt"),
  line("line, with its orientation", ["out"]),
  line("line with no orientation", []),
  line("our commands above, the neighbour's below", ["AFBLE", "neighbour-AFBLI"]),
  crossing("level crossing open", []),
  crossing("level crossing closing", ["closing"]),
  crossing("level crossing closed", ["closed"]),
];
