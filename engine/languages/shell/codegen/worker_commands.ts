/** A worker for shell pages. It starts a new shell for each, since a subshell would share `$$`. */

import type { WorkerCommands, WorkerRequest } from "../../../run/workers/worker.ts";
import { quoteWord } from "../../../syntax/words.ts";

/**
 * Some shells count how deep they are. A page must not see that one more stands above it. Without the `:`, bash would
 * take the place of the subshell, and not count.
 */
const STEP_ASIDE = "[ \"$(SHLVL=1 /bin/sh -c 'echo $SHLVL'; :)\" = 1 ] || SHLVL=$((SHLVL - 1))";
/** A page's `kill 0` reaches the worker too. No page inherits a trap. */
const OUTLIVE_SIGNALS = "trap : HUP INT QUIT TERM USR1 USR2";

/** For `sh -s`. */
export const SHELL_COMMANDS: WorkerCommands = {
  opening: `${STEP_ASIDE}; ${OUTLIVE_SIGNALS}; echo 0\n`,
  commandFor({ stdout, stderr, entries, argv }: WorkerRequest): string {
    const words = [...entries.map(([name, value]) => `${name}=${quoteWord(value)}`), ...argv.map(quoteWord)];
    return `${words.join(" ")} </dev/null >${quoteWord(stdout)} 2>${quoteWord(stderr)} && :; echo $?\n`;
  },
};
