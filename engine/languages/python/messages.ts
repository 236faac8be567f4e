/** What Python's messages need, beyond the template's name in place of the program's. */

import type { MessageContext, MessageRules } from "../messages/rules.ts";

/** As in `IndentationError: expected an indented block after 'if' statement on line 3`. */
const PARSER_ERROR = /^(?:Syntax|Indentation|Tab)Error/;

export function pythonMessages(context: MessageContext): MessageRules {
  return {
    // The line that closes a value, as in `), "t.sc:3")`.
    ownCode: /^\s*\)+, "/m,
    mentionsLine: new RegExp(`${PARSER_ERROR.source}: `),
    // Python writes this line in several parts.
    awaits: (start) => context.current !== undefined && PARSER_ERROR.test(start),
  };
}
