/** Passes standard error on, with an interpreter's messages rewritten to name the template's file and line. */

import type { Sink } from "../../run/process.ts";
import { basename, dirname } from "../../system/paths.ts";
import type { GeneratedFiles } from "./rules.ts";
import type { MessageStream } from "./stream.ts";
import type { LineMap, Origin } from "../codegen/writer.ts";

/** Most runs say nothing, so the code that rewrites messages is loaded with the first bytes. */
export class Messages {
  #files: GeneratedFiles;
  #write: Sink;
  #loading: Promise<MessageStream> | undefined;
  #stream: MessageStream | undefined;

  /** `folder` is the path of the run's temporary folder, and `template` is the name that messages should show. */
  constructor(folder: string, template: string, write: Sink) {
    this.#files = {
      template,
      folder: basename(folder),
      parents: [dirname(folder)],
      maps: new Map(),
      functions: new Map(),
    };
    this.#write = write;
  }

  /** Where the last message points, or the top of the last stack trace. */
  get origin(): Origin | undefined {
    return this.#stream?.origin;
  }

  /** Records where the lines of a generated file came from. `path` is in the folder, or is named after it. */
  add(path: string, map: LineMap): void {
    const files = this.#files;
    const at = path.lastIndexOf(files.folder);
    const parent = path.slice(0, at - 1);
    files.maps.set(path.slice(at + files.folder.length), map);
    if (!files.parents.includes(parent)) files.parents.push(parent);
    if (map.functions?.size) files.functions = map.functions;
  }

  readonly write: Sink = async (bytes) => {
    this.#loading ??= this.#load();
    const stream = await this.#loading;
    await stream.write(bytes);
  };

  /** Writes what is held back, and waits for all writes. It never throws. */
  async flush(): Promise<void> {
    const stream = await this.#loading?.catch(() => undefined);
    await stream?.flush();
  }

  async #load(): Promise<MessageStream> {
    const { MessageStream } = await import("./stream.ts");
    await (await import("./rewriter.ts")).loadMessageRules();
    this.#stream = new MessageStream(this.#files, this.#write);
    return this.#stream;
  }
}
