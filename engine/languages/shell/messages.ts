/** What the messages of shells need, beyond the template's name in place of the program's. */

import type { MessageContext, MessageLine, MessageRules } from "../messages/rules.ts";

/** Where dash has sourced the program, it names it twice: `/tmp/x/main.sh: 3: /tmp/x/main.sh: nope: not found`. */
const NAMED_TWICE = /^(.*\/main\.sh)(: \d+): \1(?=: )/;

/** Inside a function, zsh gives the function's name and a line of it, and perhaps a builtin: `greet:cd:2: …`. */
const IN_FUNCTION = /^([\w-]+)(:[^\s:\d]+)?:(\d+)(?=: )/;
/** It gives no number for the function's first line: `greet: command not found: nope`. */
const AT_FUNCTION_START = /^([\w-]+)(?=: (?:command not found|\w+: parameter not set))/;

/** What a shell says when printf cannot write, as in `printf: write error: Broken pipe`. */
const WRITE_ERROR = /printf: I\/O error|write error|write to \d+ failed|print: write:/;

export function shellMessages({ files }: MessageContext): MessageRules {
  function rewriteFunction(line: MessageLine): void {
    const found = IN_FUNCTION.exec(line.text) ?? AT_FUNCTION_START.exec(line.text);
    if (!found) return;
    const [position, name, builtin = "", number = "0"] = found;
    const origin = files.functions.get(name)?.locate(Number(number));
    if (!origin) return;
    line.origins.push(origin);
    line.text = `${origin.file}:${origin.line}: ${name}${builtin}${line.text.slice(position.length)}`;
  }

  return {
    // The start of the statement that writes a value, as bash quotes it.
    ownCode: /`case \$-/,
    // t.sc: line 3: `echo )'
    quotation: /: [^\s:\d]+ \d+ ?: [`«»„]/,
    // warning: here-document at line 3 delimited by end-of-file
    // syntax error: unexpected end of file from `if' command on line 3
    mentionsLine: /here-document at|' command on line /,
    isActive: () => files.functions.size > 0,
    awaits: (start) => files.functions.has(start.split(":")[0]),
    prepare(line) {
      if (line.namesFile) line.text = line.text.replace(NAMED_TWICE, "$1$2");
      else rewriteFunction(line);
    },
    // When tpl's own printf fails, the program gives the cause in a line of its own.
    isNoise: ({ origins, raw }) => origins[0]?.own === true && WRITE_ERROR.test(raw),
  };
}
