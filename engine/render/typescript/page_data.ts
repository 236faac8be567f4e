/**
 * The data of the pages that one process runs in turn. A page may change it, and the next must get the original. Small
 * values are made anew for each page. A large one is made once, and what a page has changed in it is undone.
 *
 * @module
 */

import type { Markdown } from "../../syntax/settings.ts";
import { once } from "../../system/cache.ts";

type Container = Record<PropertyKey, unknown>;

/** Each variable as an expression, or as the number of a large value that has been sent before. */
export type PageVariables = [name: string, value: string | number][];

export class PageData {
  /** The page has done something that cannot be undone, such as to freeze a shared value. */
  isSpoilt = false;
  #converters = new Map<Markdown, (text: string) => string>();
  /** Each large value, or its expression until its first use. */
  #large = new Map<number, string | object>();
  #undos = new Map<object, () => void>();
  #handler: ProxyHandler<Container> = {
    defineProperty: (target, key, member) => (this.#save(target), Reflect.defineProperty(target, key, member)),
    deleteProperty: (target, key) => (this.#save(target), Reflect.deleteProperty(target, key)),
    preventExtensions: (target) => (this.isSpoilt = true, Reflect.preventExtensions(target)),
    setPrototypeOf: (target, prototype) => (this.isSpoilt = true, Reflect.setPrototypeOf(target, prototype)),
  };

  add(large: [id: number, expression: string][]): void {
    for (const [id, expression] of large) this.#large.set(id, expression);
  }

  async loadConverters(kinds: Markdown[]): Promise<void> {
    for (const kind of kinds.filter((kind) => !this.#converters.has(kind))) {
      const { converterFor } = await import("../../data/readers/markdown/convert.ts");
      this.#converters.set(kind, await converterFor(kind));
    }
  }

  /** Each value is made when it is first read. */
  objectOf(variables: PageVariables): object {
    const object = Object.create(null);
    for (const [name, value] of variables) {
      defineLazily(object, name, () => typeof value === "string" ? this.#evaluate(value) : this.#largeValue(value));
    }
    return object;
  }

  undo(): void {
    try {
      for (const undo of this.#undos.values()) undo();
    } catch {
      this.isSpoilt = true;
    }
    this.#undos.clear();
  }

  #evaluate(expression: string): unknown {
    const post = (members: Container, kind: Markdown): Container => {
      const text = members.text as string;
      return defineLazily(members, "html", () => this.#converters.get(kind)!(text));
    };
    return new Function("post", `return ${expression}`)(post);
  }

  #largeValue(id: number): unknown {
    const value = this.#large.get(id);
    if (typeof value === "string") this.#large.set(id, this.#watched(this.#evaluate(value)) as object);
    return this.#large.get(id);
  }

  #watched(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    const container = value as Container;
    for (const key of Object.keys(container)) {
      const { value: inner } = Object.getOwnPropertyDescriptor(container, key)!;
      if (typeof inner === "object") Object.defineProperty(container, key, { value: this.#watched(inner) });
    }
    return new Proxy(container, this.#handler);
  }

  #save(target: Container): void {
    if (this.#undos.has(target)) return;
    const members = Object.getOwnPropertyDescriptors(target);
    this.#undos.set(target, () => {
      for (const key of Reflect.ownKeys(target)) if (key !== "length" || !Array.isArray(target)) delete target[key];
      Object.defineProperties(target, members);
    });
  }
}

function defineLazily(object: Container, key: string, make: () => unknown): Container {
  return Object.defineProperty(object, key, {
    get: once(make),
    set(this: Container, value: unknown): void {
      Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
    },
    enumerable: true,
    configurable: true,
  });
}

/** A copy of the arrays and plain objects in a value. All else is shared. */
export function plainCopy(value: unknown, copies: Map<unknown, unknown> = new Map()): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = Array.isArray(value) ? [] : {};
  copies.set(value, copy);
  for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
    const inner = "value" in member ? { value: plainCopy(member.value, copies), writable: true } : {};
    Object.defineProperty(copy, key, { ...member, ...inner });
  }
  return copy;
}

/** An object with a copy of each of the variables, which is made when it is first read. */
export function lazyCopy(variables: object): object {
  const copy = Object.create(null);
  for (const key of Object.keys(variables)) defineLazily(copy, key, () => plainCopy((variables as Container)[key]));
  return copy;
}
