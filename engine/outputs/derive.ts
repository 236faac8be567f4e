/** `--derive`: data that a template computes from the data before it. */

import { formatOf } from "../data/formats.ts";
import { namedPathOf, withSource } from "../data/layers.ts";
import type { Loading } from "../data/load.ts";
import type { Variables } from "../data/value.ts";
import { Source } from "../syntax/source.ts";
import { tooLarge } from "../load/read.ts";
import type { Template } from "../load/template.ts";
import { renderTemplate } from "../render/render.ts";
import { whileCatchingSignals, withTimeout } from "../run/stop.ts";
import { positionOf, STATUS, TemplateError } from "../system/error.ts";
import { DATA_SIZE } from "../system/limits.ts";
import { relay } from "../system/stdio.ts";
import { concat } from "../system/text.ts";
import { TemplateWarning } from "../system/warning.ts";
import { Pages } from "./templates.ts";
import { type BuildRequest, withDefines } from "./request.ts";

/** The `.sc` of `model.json.sc`. */
const LAST_ENDING = /(?<=[^/])\.\w+$/;

/** What a template of `--derive` is run with. */
interface Deriving {
  request: BuildRequest;
  loading: Loading;
  onDependency(path: string): void;
  signal: AbortSignal | undefined;
}

/** `variables` with the output of a template, loaded as `--data` would load it. `value` is `[NAME=]TEMPLATE`. */
export async function withDerived(variables: Variables, value: string, deriving: Deriving): Promise<Variables> {
  const { request, loading } = deriving;
  const { name, path } = namedPathOf(value);
  // The command line's settings are meant for the pages.
  const pages = new Pages({ ...request, settings: { strict: true } }, true);
  const bytes = await pages.use(path, loading.onInput, ({ template }) => {
    refuseOutputSettings(template);
    return whileCatchingSignals((interrupts) => outputOf(template, variables, deriving, deriving.signal ?? interrupts));
  });

  const fileName = formatOf(path) ? path : path.replace(LAST_ENDING, "");
  const moved = ({ reason, line, hint }: TemplateWarning): TemplateWarning =>
    new TemplateWarning(aboutOutput(reason, line), { file: path, hint });
  try {
    return await withSource(variables, name, new Source(fileName, bytes), {
      ...loading,
      encoding: undefined,
      warn: (warning) => loading.warn(moved(warning)),
      warnOfNumber: ({ ifConverted, otherwise }) =>
        loading.warnOfNumber({ ifConverted: moved(ifConverted), otherwise: otherwise && moved(otherwise) }),
    });
  } catch (error) {
    throw error instanceof TemplateError ? outputError(error, fileName, path) : error;
  }
}

function refuseOutputSettings({ each, cgi, mode, source }: Template): void {
  if (!each && !cgi && mode === undefined) return;
  const reason = "a template for --derive cannot have --each, --cgi or --mode";
  throw new TemplateError(reason, { file: source.name, line: 1, status: STATUS.usage });
}

async function outputOf(
  template: Template,
  variables: Variables,
  { request, onDependency }: Deriving,
  stop: AbortSignal,
): Promise<Uint8Array> {
  const file = template.source.name;
  const chunks: Uint8Array[] = [];
  let size = 0;
  function stdout(bytes: Uint8Array): void {
    size += bytes.length;
    if (size > DATA_SIZE.most) throw tooLarge(file, DATA_SIZE);
    chunks.push(bytes.slice());
  }

  const { status } = await withTimeout(request.timeout, file, stop, (signal) => {
    const wiring = { stdin: "null", stdout, stderr: relay, signal, onDependency } as const;
    return renderTemplate(template, withDefines(variables, request), { ...request, args: [] }, wiring);
  });
  if (status === 0) return concat(chunks);
  const reason = `the template of --derive ended with status ${status}, so nothing is written`;
  throw new TemplateError(reason, { file, status });
}

function aboutOutput(reason: string, line: number | undefined): string {
  return line === undefined ? `its output: ${reason}` : `line ${line} of its output: ${reason}`;
}

/** There is no file called `fileName`, so the error names the template. */
function outputError(error: TemplateError, fileName: string, path: string): TemplateError {
  const { file, line, message, excerpt, status } = error;
  if (file !== fileName) return error;
  const reason = message.slice(positionOf(error).length);
  const hint = error.hint?.replace(`--data NAME=${fileName}`, () => `--derive NAME=${path}`);
  return new TemplateError(aboutOutput(reason, line), { file: path, excerpt, hint, status, cause: error });
}
