/** The value of a header such as `Content-Type: text/plain; charset=utf-8`. */

/**
 * `; name="a b"` or `; name=a`. The groups are the name, a quoted value and a bare one. Browsers do not escape a
 * backslash, and some clients do not escape a quote, so a quote closes a value only before `;` or the end.
 */
const PARAMETER = /;([^;=]*)(?:=[ \t]*(?:"(.*?)"[ \t]*|([^;" \t][^;]*))?)?(?=;|$)/gsy;

export interface HeaderValue {
  /** What stands before the parameters, in lower case. */
  kind: string;
  /** By their names in lower case. */
  parameters: Map<string, string>;
  /** False if a quote never closes. The parameters from there on are missing. */
  isWhole: boolean;
}

export function headerValueOf(text: string): HeaderValue {
  const [kind] = text.split(";", 1);
  const parameters = new Map<string, string>();
  let length = kind.length;
  for (const [whole, name, quoted, bare = ""] of text.slice(kind.length).matchAll(PARAMETER)) {
    parameters.set(name.trim().toLowerCase(), quoted?.replaceAll('\\"', '"') ?? bare.trim());
    length += whole.length;
  }
  return { kind: kind.trim().toLowerCase(), parameters, isWhole: length === text.length };
}
