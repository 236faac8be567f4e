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
