/** The files that come with the executable, as they lie under a prefix. */

import { ensureDirSync } from "@std/fs/ensure-dir";
import { COMPLETIONS } from "../cli/completions.ts";
import { dirname } from "../engine/system/paths.ts";
import { ROOT } from "./common.ts";

export const ALIASES: readonly string[] = ["shellcat", "tmplt", "esh"];

export function writeShare(prefix: string): void {
  const read = (path: string): string => Deno.readTextFileSync(`${ROOT}/${path}`);
  const files = {
    "man/man1/tpl.1": read("man/tpl.1"),
    "bash-completion/completions/tpl": COMPLETIONS.bash(),
    "zsh/site-functions/_tpl": COMPLETIONS.zsh(),
    "fish/vendor_completions.d/tpl.fish": COMPLETIONS.fish(),
    "vim/vimfiles/syntax/tpl.vim": read("editors/vim/syntax/tpl.vim"),
    "vim/vimfiles/ftdetect/tpl.vim": read("editors/vim/ftdetect/tpl.vim"),
    "doc/tpl/LICENSE": read("LICENSE"),
  };
  for (const [name, text] of Object.entries(files)) {
    ensureDirSync(dirname(`${prefix}/share/${name}`));
    Deno.writeTextFileSync(`${prefix}/share/${name}`, text);
  }
}
