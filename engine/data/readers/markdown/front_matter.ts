/** The keys at the top of a Markdown file, as Jekyll, Hugo and Zola write them. */

import { readValue } from "../json.ts";
import { parseToml, parseYaml } from "../late.ts";
import { DataReader, type ReadOptions } from "../reader.ts";
import type { Data, Variables } from "../../value.ts";

/** Front matter that stands between two lines of marks. */
interface Fenced {
  marks: string;
  /** The first line, after any empty ones. */
  opener: RegExp;
  closer: RegExp;
  /** How the text after the opener starts, if it is keys and not Markdown. */
  firstKey: RegExp;
  parse(reader: DataReader, options: ReadOptions): Data | Promise<Data>;
}

const DASHES_CLOSER = /[\r\n](?:---|\.\.\.)[ \t]*(?:\r\n|\r|\n|$)/;
/** `title: Hello` or `"título": Hola`, after any comments. */
const FIRST_YAML_KEY = /^(?:\s|#.*\n)*["']?[\p{L}\d_.-]+["']?:(?:\s|$)/u;
/** `title = "Hello"` or `[extra]`, after any comments. */
const FIRST_TOML_KEY = /^(?:\s|#.*\n)*(?:[\w."-]+[ \t]*=|\[[\w.[\]-]+\]\s)/;

const PLAIN_DASHES: Fenced = {
  marks: "---",
  opener: /^(\s*[\r\n])?---[ \t]*(?=[\r\n])/,
  closer: DASHES_CLOSER,
  firstKey: FIRST_YAML_KEY,
  parse: parseYaml,
};

const FENCED: Fenced[] = [
  PLAIN_DASHES,
  {
    marks: "+++",
    opener: /^(\s*[\r\n])?\+\+\+[ \t]*(?=[\r\n])/,
    closer: /[\r\n]\+\+\+[ \t]*(?:\r\n|\r|\n|$)/,
    firstKey: FIRST_TOML_KEY,
    parse: parseToml,
  },
  // Eleventy names the format after the dashes. YAML reads JSON too.
  { ...PLAIN_DASHES, opener: /^(\s*[\r\n])?---(?:ya?ml|json)[ \t]*(?=[\r\n])/ },
  { ...PLAIN_DASHES, opener: /^(\s*[\r\n])?---toml[ \t]*(?=[\r\n])/, firstKey: FIRST_TOML_KEY, parse: parseToml },
];

/** `{ "title":` or `{}`. A shortcode such as `{{< note >}}` or `{% raw %}` is text. */
const JSON_OPENER = /^\s*\{\s*(?:"[^"\n]*"\s*:|\})/;
/** A `{` on a line of its own. */
const LONE_BRACE = /^\s*\{[ \t]*[\r\n]/;
const LINE_END = /[ \t]*(?:\r\n|\r|\n|$)/y;
/** Eleventy's `---js`, Hexo's `;;;` and the like, with a line that closes it. */
const OTHER_FORMAT = /^\s*(---[ \t]*[A-Za-z]\w*(?=[ \t]*[\r\n][^]*^---)|;;;(?=[ \t]*[\r\n][^]*^;;;))/my;
/** `---` with a key straight after it. */
const KEY_AFTER_DASHES = /^\s*---\s*[\w-]+:/;

/** Steps over the front matter, if there is any. */
export async function frontMatterOf(reader: DataReader, options: ReadOptions): Promise<Variables> {
  if (JSON_OPENER.test(reader.text)) return jsonFrontMatter(reader);
  const form = FENCED.find(({ opener }) => opener.test(reader.text));
  if (!form) {
    const format = new DataReader(reader.name, reader.text).take(OTHER_FORMAT)?.trim();
    const reason = `tpl does not read front matter that starts with ${format}, so it is part of the text`;
    if (format) options.warn(reader.warning(reason, 0, "write it as YAML, between two lines ---"));
    return new Map();
  }

  const [{ length: start }, emptyLines] = form.opener.exec(reader.text)!;
  const rest = reader.text.slice(start);
  const isPlain = form === PLAIN_DASHES;
  // Below an empty line, dashes may well be a rule above ordinary text.
  if (isPlain && emptyLines && !form.firstKey.test(rest)) return new Map();

  const openerAt = emptyLines?.length ?? 0;
  const closer = form.closer.exec(rest);
  if (!closer) {
    const hasKeys = isPlain ? KEY_AFTER_DASHES.test(reader.text) : form.firstKey.test(rest);
    if (!hasKeys) return new Map();
    throw reader.error("this front matter never closes", openerAt, `close it with a line ${form.marks}`);
  }
  // The opener's line stays, empty, so that messages count lines as the file does.
  const inside = (emptyLines ?? "").replace(/[^\r\n]/g, "") + rest.slice(0, closer.index + 1);
  const keys = await form.parse(new DataReader(reader.name, inside), options);
  if (!(keys instanceof Map)) {
    const hint = FIRST_TOML_KEY.test(rest)
      ? "put TOML between two lines +++"
      : "write lines such as title: Hello, or *** for a rule";
    throw reader.error("this front matter has no keys", openerAt, hint);
  }
  reader.at = start + closer.index + closer[0].length;
  return keys;
}

/** A paragraph may start with a sample of JSON, so an object counts only where its line ends with it. */
function jsonFrontMatter(reader: DataReader): Variables {
  try {
    const keys = readValue(reader, 0) as Variables;
    if (reader.take(LINE_END) !== undefined) return keys;
  } catch (error) {
    if (LONE_BRACE.test(reader.text)) throw error;
  }
  reader.at = 0;
  return new Map();
}
