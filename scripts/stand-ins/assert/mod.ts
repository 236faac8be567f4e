/** Stands in for the assertions that tpl's tests use. */

type ErrorClass<E> = abstract new (...args: never[]) => E;

const FULL: Deno.InspectOptions = {
  depth: Infinity,
  iterableLimit: Infinity,
  strAbbreviateSize: Infinity,
  sorted: true,
};

export function assert(condition: unknown, message = "the condition is false"): asserts condition {
  if (!condition) throw new Error(message);
}

export function assertEquals<T>(actual: T, expected: T, message = "values differ"): void {
  const [a, b] = [actual, expected].map((value) => Deno.inspect(value, FULL));
  assert(a === b, `${message}\n  actual: ${a.slice(0, 2000)}\nexpected: ${b.slice(0, 2000)}`);
}

export function assertMatch(actual: string, pattern: RegExp, message = "no match"): void {
  assert(pattern.test(actual), `${message}: ${JSON.stringify(actual)} against ${pattern}`);
}

export function assertStringIncludes(actual: string, part: string, message = "not included"): void {
  assert(actual.includes(part), `${message}: ${JSON.stringify(part)} in ${JSON.stringify(actual)}`);
}

function expected<E extends Error>(error: unknown, kind: ErrorClass<E>, part: string): E {
  assert(error instanceof kind, `expected ${kind.name}, got ${Deno.inspect(error)}`);
  assertStringIncludes(error.message, part);
  return error;
}

export function assertThrows<E extends Error>(action: () => unknown, kind: ErrorClass<E>, part = ""): E {
  try {
    action();
  } catch (error) {
    return expected(error, kind, part);
  }
  throw new Error("nothing was thrown");
}

export function assertRejects<E extends Error>(
  action: () => Promise<unknown>,
  kind: ErrorClass<E>,
  part = "",
): Promise<E> {
  return action().then(() => Promise.reject(new Error("nothing was thrown")), (error) => expected(error, kind, part));
}
