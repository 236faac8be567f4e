/**
 * What the generator and runtime.sh agree on about data. A shell has only strings, so tpl works out before the run
 * all that `each`, `tojson`, `toyaml`, `tpl_has` and `tpl_count` can ask, and puts the answers into hidden variables.
 * The template never holds the prefix of their names, which is `_tpl_` here.
 *
 * | variable           | is set for               | holds                                                          |
 * | ------------------ | ------------------------ | -------------------------------------------------------------- |
 * | `_tpl_size_NAME`   | a list or a map          | The number of its items.                                       |
 * | `_tpl_listN`       | the NAME of loop N       | An answer: the numbers of the items, in the loop's order.      |
 * | `_tpl_tojson_NAME` | a NAME before the filter | An answer: the JSON. `_tpl_toyaml_NAME` is the same for YAML.  |
 * | `_tpl_was_NAME`    | such a scalar            | Its kind, then a dot and its text unless it is null.           |
 * | `_tpl_key`         | the item that just began | Its key. `_tpl_key_kind` is the kind of that.                  |
 * | `_tpl_set_ITEM`    | an ITEM with many fields | The names of its loose fields, which the next item must unset. |
 * | `_tpl_now_ITEM`    | the same                 | The number of the current item.                                |
 *
 * An answer is `=` and the result, or `!` and why there is none. It is unset or empty if NAME is missing.
 *
 * Each item has a number from 100 on. `_tpl_itemsH NUMBER`, where H is the hundreds, sets the item's variables, and
 * the hidden variables of every NAME among them. `_tpl_clear_ITEM` comes before that, and unsets what not all items set.
 *
 * A loop is a `for` over the numbers of its items, and then over words that give back what it hid. Those words are
 * expanded when the loop starts, so each running loop has its own, even in a function that calls itself:
 *
 * | word         | in its round                                                     |
 * | ------------ | ---------------------------------------------------------------- |
 * | `-NUMBER`    | The loose fields of the outer item with that number come back.   |
 * | `!NAME …`    | These were unset before the loop, and are unset again.           |
 * | `NAME=VALUE` | The variable gets its old value.                                 |
 *
 * @module
 */

export const FIRST_NUMBER = 100;
/** The run-time code drops the last two digits of an item's number to find its function. */
export const ITEMS_PER_FUNCTION = 100;

/** How a scalar is written once the code has changed it. */
export const KIND = {
  /** Always as a string. */
  string: "s",
  /** As a number or a boolean, if it is spelt as one. */
  typed: "t",
  /** The same, for a field that only other items have. It does not count once this item has given an answer. */
  missing: "m",
};

export const NO_ANSWER = "";

export function answer(result: string): string {
  return `=${result}`;
}

export function refusal(reason: string): string {
  return `!${reason}`;
}

/** The names of the hidden variables and functions of one program. */
export class HiddenNames {
  readonly prefix: string;
  readonly key: string;
  readonly keyKind: string;
  /** The start of names that are never set, for where `unset` must be given one. */
  readonly nothing: string;

  constructor(prefix: string) {
    this.prefix = prefix;
    this.key = `${prefix}key`;
    this.keyKind = `${prefix}key_kind`;
    this.nothing = `${prefix}no_`;
  }

  /** `_tpl_size_NAME` and its like, as the text above has them. */
  of(kind: "size" | "tojson" | "toyaml" | "was" | "set" | "now" | "clear", name: string): string {
    return `${this.prefix}${kind}_${name}`;
  }

  list(loopNumber: number): string {
    return `${this.prefix}list${loopNumber}`;
  }

  items(itemNumber: number): string {
    return `${this.prefix}items${Math.floor(itemNumber / ITEMS_PER_FUNCTION)}`;
  }
}
