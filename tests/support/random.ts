// A seeded generator, so that a failure can be run again.

export function seeded(seed) {
  const below = (limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor(seed / 2 ** 32 * limit);
  };
  const pick = (items) => items[below(items.length)];
  const text = (parts, most) => Array.from({ length: below(most + 1) }, () => pick(parts)).join("");
  return { below, pick, text };
}

/** Every byte, as the engine's strings hold it. */
export const BYTES = Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte < 128 ? byte : 0xdc00 + byte));

export const MARKS = [
  ...["<$", "$>", "<$-", "-$>", "<$=", "<$==", "<$+", " \\$>", "<%", "%>", "-%>", "<%%", "\\", "\n", "\r\n", " "],
  ...["\n#|\n", "\n|#\n", "\n#!\n", "\n!#\n", "\n#?", "?#\n", "\n#|:", "\n\\#|\n", "#!tpl ", "-s ", "'", '"'],
];

/** Text that would do something if it were taken for code. */
export const HOSTILE = [
  ...["'", '"', "\\", "`touch ran`", "$(touch ran)", "#{`touch ran`}", "@{[`touch ran`]}", "${x}", "{x}", "%s", "%"],
  ...[
    "\n",
    "\r",
    "\t",
    " ",
    "*",
    "-n",
    "\\c",
    "\\0",
    "&",
    "<",
    ">",
    "&amp;",
    "é",
    "€",
    "😀",
    "\u2028",
    "\x01",
    "\x7f",
    "a",
  ],
];

/** Strings that some reader of YAML, TOML or CSV would take for something else. */
const TRICKY = [
  ...[
    "",
    "no",
    "ON",
    "y",
    "null",
    "~",
    "1",
    "1.10",
    "0644",
    "1e3",
    "0x1F",
    "1_0",
    "12:30",
    "2024-01-02",
    ".inf",
    "- a",
  ],
  ...["a: b", "a #b", " a", "a ", "<<", "=", "!x", "&x", "---", "500m", "0b1", "1e", "a,b", "\x85", "\ufeff", "\x9f"],
];

export function stringOf(random) {
  return random.below(2) ? random.pick(TRICKY) : random.text(HOSTILE, 5);
}

/** Random JSON, nested up to `depth`. */
export function dataOf(random, depth) {
  const some = (make) => Array.from({ length: random.below(4) }, make);
  const kind = random.below(depth > 0 ? 8 : 4);
  if (kind < 3) return stringOf(random);
  if (kind < 4) return random.pick([null, true, false, 0, -7, 2.5, 2 ** 40]);
  if (kind < 6) return some(() => dataOf(random, depth - 1));
  return Object.fromEntries(some(() => [stringOf(random), dataOf(random, depth - 1)]));
}
