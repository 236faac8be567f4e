// How JavaScript values become text, under node and Deno and inside tpl. A line "//: NAME" starts a section, and a
// program holds only those that it needs. `host.halt` ends the template, and `host.misfit` is told of a value whose
// text would be of no use.

//: always
export default function (setup, host) {
  const format = { string };

  function string(item, where) {
    if (typeof item === "string") return item;
    if (typeof item === "number") return `${item}`;
    if (item === null || item === undefined) {
      return setup.strict ? host.halt(where, `this value is ${item} (--strict)`) : "";
    }
    if (isDeferred(item, where) || typeof item !== "object") return String(item);
    const text = item.toString ? String(item) : "[object Object]";
    const shown = /^\[object [\w ]+\]$/.exec(text) ?? (Array.isArray(item) && /\[object \w+\]/.exec(text));
    if (!shown) return text;
    const hint = shown[0] === "[object Promise]"
      ? "write await Promise.all(…), and join the results"
      : "write one of its keys, or add |> tojson or |> toyaml";
    host.misfit(where, `this value would be written as ${shown[0]}`, hint);
    return text;
  }

  /** Reports a promise or a function. */
  function isDeferred(item, where) {
    if (typeof item?.then === "function") host.misfit(where, "this value is a promise", "put await before it");
    else if (typeof item === "function") host.misfit(where, "this value is a function", "call it, with ( ) after it");
    else return false;
    return true;
  }

  //: escape
  const escapes = {};
  for (const [name, { table, bytes, quote }] of Object.entries(setup.escapes)) {
    const codes = Object.keys(table).map((char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
    escapes[name] = { table, bytes, quote, pattern: new RegExp(`[${codes.join("")}]`, "g") };
  }

  /** Each byte above 127 as a lone surrogate from U+DC80 on, which is how a byte that is not UTF-8 stands already. */
  function asBytes(text) {
    const asByte = (byte) => String.fromCharCode(0xdc00 + byte);
    const encoded = (part) => Array.from(new TextEncoder().encode(part), asByte).join("");
    return text.replace(/[\x80-\udc7f\udd00-\u{10ffff}]+/gu, encoded);
  }

  format.escape = (part, name) => {
    const { table, pattern, bytes, quote } = escapes[name];
    const source = bytes ? asBytes(part) : part;
    let text = quote;
    let copied = 0;
    for (pattern.lastIndex = 0; pattern.test(source); copied = pattern.lastIndex) {
      const at = pattern.lastIndex - 1;
      text += source.slice(copied, at) + table[source[at]];
    }
    return text + (copied === 0 ? source : source.slice(copied)) + quote;
  };

  //: indent
  format.indent = (part, blanks) => part.replace(/\r?\n$/, "").replace(/\n(?!\r?(?:\n|$))/g, `\n${blanks}`);

  //: choose
  format.choose = function (part, where, message, ...choices) {
    this.choice = choices.indexOf(part);
    return this.choice < 0 ? host.halt(where, `'${part}' ${message}`) : "";
  };

  //: data
  const isList = (item) => !(item instanceof Map) && Symbol.iterator in item;
  const plainYaml = new RegExp(`^(?:${setup.plain})$`, "i");

  /** The pairs of a map, or the items of a list with no keys. Nothing for a scalar. */
  function contents(item) {
    if (typeof item !== "object" || item === null) return undefined;
    if (isList(item)) return Array.from(item, (inner) => [undefined, inner]);
    const pairs = item instanceof Map ? [...item] : Object.entries(item);
    return pairs.filter(([, inner]) => inner !== undefined).map(([key, inner]) => [String(key), inner]);
  }

  function own(item, where) {
    if (item === undefined && setup.strict) host.halt(where, "this value is undefined (--strict)");
    isDeferred(item, where);
    return typeof item?.toJSON === "function" ? item.toJSON() : item;
  }

  function scalar(item) {
    return ["number", "bigint", "boolean"].includes(typeof item) || item === null || item === undefined
      ? `${item ?? null}`
      : format.escape(String(item), "quote");
  }

  format.tojson = (given, where) => {
    const item = own(given, where);
    if (typeof item === "number" && !Number.isFinite(item)) host.halt(where, `JSON has no number ${item}`);
    const inside = contents(item)
      ?.map(([key, inner]) => (key === undefined ? "" : `${scalar(key)}:`) + format.tojson(inner, where));
    return !inside ? scalar(item) : isList(item) ? `[${inside}]` : `{${inside}}`;
  };

  function yamlScalar(item) {
    if (typeof item !== "number") return typeof item === "string" && plainYaml.test(item) ? item : scalar(item);
    return `${item}`.replace(/^(-?\d+)e/, "$1.0e").replace("Infinity", ".inf").replace("NaN", ".nan");
  }

  /** Gives the lines, and whether they are a block. */
  function yamlLines(given, where) {
    const item = own(given, where);
    const pairs = contents(item);
    if (!pairs?.length) return [[!pairs ? yamlScalar(item) : isList(item) ? "[]" : "{}"], false];
    const lines = pairs.flatMap(([key, inner]) => {
      const [[first, ...rest], isBlock] = yamlLines(inner, where);
      const whole = key === undefined ? "-" : `${yamlScalar(key)}:`;
      const [long, head] = whole.length > 250 ? [[`? ${whole.slice(0, -1)}`], ":"] : [[], whole];
      const start = isBlock && key !== undefined ? [head, `  ${first}`] : [`${head} ${first}`];
      return [...long, ...start, ...rest.map((line) => `  ${line}`)];
    });
    return [lines, true];
  }

  format.toyaml = (item, where) => yamlLines(item, where)[0].join("\n");

  //: always
  return format;
}
