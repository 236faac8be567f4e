import { Numeral } from "./value.ts";

/** A number of YAML or TOML, which have more spellings than JSON. */
export function numeralOf(spelling: string, isFloat: boolean): Numeral {
  const sign = spelling[0] === "-" ? "-" : "";
  const digits = spelling.replace(/^[-+]/, "");
  if (/^\.?inf$/i.test(digits)) return new Numeral(`${sign}Infinity`, spelling);
  if (/^\.?nan$/i.test(digits)) return new Numeral("NaN", spelling);
  if (/^0[box]/.test(digits)) return new Numeral(`${sign}${BigInt(digits)}`, spelling);
  const [, whole, part, exponent] = /^0*(\d*)(?:\.(\d*))?(.*)$/s.exec(digits)!;
  const fraction = part ? `.${part}` : isFloat && !exponent ? ".0" : "";
  return new Numeral(`${sign}${whole || "0"}${fraction}${exponent}`, spelling);
}
