// Tests of how a data file is read: what it gives, or why it is refused.

import { scenario } from "./scenario.ts";

export const DUMP = '<$ cat "$TPL_DATA" $>';

/** `data` is all the variables that `options` set, as a value or as exact JSON. */
export function gives(name, files, options, data, err = "") {
  const json = typeof data === "string" ? data : JSON.stringify(data);
  scenario(name, { template: DUMP, files, run: `tpl ${options} t.sc`, out: `${json}\n`, err });
}

export function refuses(name, text, err, options = `--data ${name}`) {
  scenario(`${name} is refused: ${err}`, {
    template: "x",
    files: { [name]: text },
    run: `tpl ${options} t.sc`,
    err,
    status: 1,
  });
}
