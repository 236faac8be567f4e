/** The unquoted values that Helm and Ansible, which follow YAML 1.1, read otherwise than YAML 1.2 does. */

import { type Data, Numeral } from "../../value.ts";
import { numeralOf } from "../numbers.ts";
import type { DataReader, ReadOptions } from "../reader.ts";

const TRUE = /^(?:yes|Yes|YES|on|On|ON)$/;
const FALSE = /^(?:no|No|NO|off|Off|OFF)$/;
/** `0644` or `08540`. With an 8 or a 9 it is not octal, and is text to Ansible. */
const LEADING_ZERO = /^([-+]?)0(_*\d[\d_]*)$/;
/** `1_000`, `0b11` or `0xff_ff`. */
const INTEGER = /^[-+]?(?:[1-9][\d_]*|0b_*[01][01_]*|0x_*[\da-fA-F][\da-fA-F_]*)$/;
/** `1_000.5` */
const FLOAT = /^[-+]?\d[\d_]*\.[\d_]*(?:[eE][-+]?\d+)?$/;

/** What `text` means in YAML 1.1, if that differs from `newer`, its value in 1.2. */
export function olderValueOf(text: string, newer: Data): Data | undefined {
  const older = readOlder(text);
  const isSame = older instanceof Numeral && newer instanceof Numeral ? older.text === newer.text : older === newer;
  return isSame ? undefined : older;
}

function readOlder(text: string): Data | undefined {
  if (TRUE.test(text) || FALSE.test(text)) return TRUE.test(text);
  const [, sign, octal] = LEADING_ZERO.exec(text) ?? [];
  if (octal !== undefined && /[89]/.test(octal)) return text;
  if (octal === undefined && !INTEGER.test(text) && !FLOAT.test(text)) return undefined;
  const digits = octal === undefined ? text : `${sign}0o${octal}`;
  return new Numeral(numeralOf(digits.replaceAll("_", ""), FLOAT.test(text)).text, text);
}

/** A value that the two versions read differently. */
export interface Ambiguity {
  text: string;
  at: number;
}

/** Gives the file one warning. A leading zero alone does no harm while the number is passed on as it is spelt. */
export function warnOfAmbiguity(found: Ambiguity[], reader: DataReader, { warn, warnOfNumber }: ReadOptions): void {
  const hint = "give --yaml=1.1 to read it as Helm and Ansible do, or --yaml=1.2 to keep it as it is";
  const [first, harmful] = [found.at(0), found.find(({ text }) => !/^[-+]?0\d+$/.test(text))].map((value) =>
    value && reader.warning(`YAML 1.1 and 1.2 read ${value.text} differently, and it is read as in 1.2`, value.at, hint)
  );
  if (first?.message !== harmful?.message) warnOfNumber({ ifConverted: first!, otherwise: harmful });
  else if (first) warn(first);
}
