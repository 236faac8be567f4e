/** What the messages of node and Deno need, beyond the template's name in place of the program's. */

import type { MessageRules } from "../messages/rules.ts";

export function javascriptMessages(): MessageRules {
  return {
    // The line that closes a value, as in `));`.
    ownCode: /^\s*\)+;$/m,
    // `    at greet (t.sc:3)`
    frame: /^\s+at /,
  };
}
