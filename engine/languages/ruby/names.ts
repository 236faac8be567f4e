/** The names that Ruby has its own use for. */

import { wordSet } from "../../system/text.ts";
import type { OwnNames } from "../advice/warnings.ts";

export const RUBY_KEYWORDS: ReadonlySet<string> = wordSet(
  "BEGIN END __ENCODING__ __FILE__ __LINE__ __END__ alias and begin break case class def do else elsif end ensure",
  "false for if in module next nil not or redo rescue retry return self super then true undef unless until when",
  "while yield _1 _2 _3 _4 _5 _6 _7 _8 _9",
);

/** The program itself asks which constants exist. This list serves only the warning. */
const CONSTANTS = wordSet(
  "ARGF ARGV ENV STDERR STDIN STDOUT RUBY_ENGINE RUBY_PLATFORM RUBY_RELEASE_DATE RUBY_REVISION RUBY_VERSION",
  "Array Binding Class Complex Data Dir Encoding Exception Fiber File Float GC Gem Hash IO Integer Kernel Marshal Math",
  "Method Module Monitor Numeric Object Proc Process Queue Random Range Rational Regexp Set Signal String Struct",
  "Symbol Thread Time Warning",
);

export const RUBY_NAMES: OwnNames = {
  title: "Ruby",
  hasBareCalls: true,
  kept: new Set([...RUBY_KEYWORDS, ...CONSTANTS]),
  builtIns: wordSet("binding caller clone display exit freeze hash inspect itself methods object_id p print puts"),
  mapMethods: wordSet("class default display hash"),
  member: (owner, key) => `${owner}["${key}"]`,
};
