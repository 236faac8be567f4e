/**
 * How tpl talks to the process that runs `typescript`. That is tpl too, with a real standard output that the template's
 * modules and children can write to, and it can be killed. After the runtime's flag, its arguments are one of these:
 *
 * | arguments            | the process                                                            |
 * | -------------------- | ---------------------------------------------------------------------- |
 * | `--page FILE`        | runs the one page that FILE holds as JSON                              |
 * | `--pages FIFO MARK`  | reads pages from FIFO, each as a line of JSON, and runs them in turn   |
 * | `FILE ARG…`          | runs FILE as a block                                                   |
 *
 * When one of many pages has ended with status 0, the process writes MARK to both of its outputs. After any other page,
 * and after one that has left something behind, it exits with that page's status.
 *
 * @module
 */

import type { Markdown } from "../../syntax/settings.ts";
import type { PageVariables } from "./page_data.ts";
import type { Unit } from "./unit.ts";

export interface PageRequest {
  /** Only its id, if it has been sent before. */
  unit: Unit | number;
  variables: PageVariables;
  /** The large values that have not been sent before. */
  large: [id: number, expression: string][];
  /** The kinds of Markdown that its posts are in. */
  markdown: Markdown[];
  args: readonly string[];
  /** Added to the environment of the process. */
  env: Record<string, string>;
  /** Holds the files of its blocks, and takes its notes. */
  folder: string;
}
