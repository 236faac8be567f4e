/** Perl quotes the code near a syntax error. That may go on for some lines, and run into generated code. */

import type { MessageContext, MessageLine, MessageRules } from "../messages/rules.ts";

/** The end of `syntax error at t.sc line 3, near "1 +)"`. */
const NEAR = /, near "[^]*/;

export function perlMessages(context: MessageContext): MessageRules {
  let inQuotation = false;

  function trimMessage(line: MessageLine): void {
    if (!NEAR.test(line.text)) return;
    const goesOn = !endsQuotation(line);
    if (!goesOn && !context.showsOwnCode(line.text)) return;
    inQuotation = goesOn;
    line.text = line.text.replace(NEAR, "\n");
  }

  function dropQuoted(line: MessageLine): void {
    inQuotation = line.followsMessage && !endsQuotation(line);
    line.text = "";
  }

  return {
    trim(line) {
      if (line.namesFile) trimMessage(line);
      else if (inQuotation) dropQuoted(line);
    },
  };
}

function endsQuotation({ text }: MessageLine): boolean {
  return text.endsWith('"\n');
}
