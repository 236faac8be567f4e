/** Work that is done only once. */

/** A `Map` or a `WeakMap`. */
interface Store<K, V> {
  has(key: K): boolean;
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** What `store` holds for `key`. If it holds nothing yet, `make` gives that. */
export function remembered<K, V>(store: Store<K, V>, key: K, make: () => NoInfer<V>): V {
  if (!store.has(key)) store.set(key, make());
  return store.get(key)!;
}

/** Keeps several results for each owner, for as long as that owner lives. */
export class WeakCache<V> {
  #stores = new WeakMap<object, Map<unknown, V>>();

  get(owner: object, key: unknown, make: () => V): V {
    return remembered(remembered(this.#stores, owner, () => new Map()), key, make);
  }
}

/** Mostly for a late import, which costs a turn of the event loop each time. That adds up over many pages. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}
