import { Numeral } from "../value.ts";

/** A whole number as JSON spells it too: `80`, `-1`. */
const JSON_INTEGER = /^-?[1-9]\d*$/;
/** YAML's `.inf` or TOML's `inf`. */
const INFINITY = /^\.?inf$/i;
const NOT_A_NUMBER = /^\.?nan$/i;
/** The start of `0b11`, `0o644` or `0xff`. */
const OTHER_BASE = /^0[box]/;
/** `007.50e3` as `7`, `50` and `e3`. */
const DECIMAL_PARTS = /^0*(\d*)(?:\.(\d*))?(.*)$/s;

/** A number of YAML or TOML, which have more spellings than JSON. */
export function numeralOf(spelling: string, isFloat: boolean): Numeral {
  if (!isFloat && JSON_INTEGER.test(spelling)) return new Numeral(spelling);
  const sign = spelling[0] === "-" ? "-" : "";
  const digits = spelling.replace(/^[-+]/, "");
  if (INFINITY.test(digits)) return new Numeral(`${sign}Infinity`, spelling);
  if (NOT_A_NUMBER.test(digits)) return new Numeral("NaN", spelling);
  if (OTHER_BASE.test(digits)) return new Numeral(`${sign}${BigInt(digits)}`, spelling);

  const [, whole, written, exponent] = DECIMAL_PARTS.exec(digits)!;
  // `1.` must stay a float in languages that tell the two kinds apart.
  const implied = isFloat && !exponent ? ".0" : "";
  const fraction = written ? `.${written}` : implied;
  return new Numeral(`${sign}${whole || "0"}${fraction}${exponent}`, spelling);
}
