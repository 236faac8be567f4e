/** A Markdown file as data. Converting is most of the time that a blog takes, so it waits until `html` is read. */

import type { Markdown } from "../syntax/settings.ts";
import type { Data, Variables } from "./value.ts";

/** Has the keys of the front matter, `text` and `html`. To the rest of the engine, it is a map like any other. */
export class Post extends Map<string, Data> {
  /** The kind of Markdown that `text` is in. */
  readonly markdown: Markdown;
  #html: () => string;
  #isConverted = false;

  /** `members` hold the place of `html` among the keys. */
  constructor(members: Iterable<[string, Data]>, markdown: Markdown, html: () => string) {
    super(members);
    this.markdown = markdown;
    this.#html = html;
  }

  /** `new Map(post)` would convert it. */
  copy(): Post {
    return new Post(super.entries(), this.markdown, this.#html);
  }

  /** Its members with null for `html`, for a process that converts `text` itself. */
  unconverted(): Variables {
    return new Map(super.entries()).set("html", null);
  }

  override get(key: string): Data | undefined {
    if (key === "html") this.#convert();
    return super.get(key);
  }

  override values(): MapIterator<Data> {
    this.#convert();
    return super.values();
  }

  override entries(): MapIterator<[string, Data]> {
    this.#convert();
    return super.entries();
  }

  override [Symbol.iterator](): MapIterator<[string, Data]> {
    return this.entries();
  }

  override forEach(visit: (value: Data, key: string, map: Variables) => void): void {
    this.#convert();
    super.forEach(visit);
  }

  #convert(): void {
    if (!this.#isConverted) this.set("html", this.#html());
    this.#isConverted = true;
  }
}
