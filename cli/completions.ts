/** Completion scripts, made from the table of options. */

import { OPTIONS, spellingsOf } from "./options.ts";

/** zsh and fish both read this as one word. */
function quoted(text: string): string {
  return `'${text.split("'").join("'\\''")}'`;
}

function bash(): string {
  const actions = { file: "-f", folder: "-d", command: "-c" };
  const arms = OPTIONS.filter((option) => option.value).map((option) => {
    const { offers = [] } = option;
    const action = typeof offers === "string" ? actions[offers] : `-W $'${offers.join("\\n")}'`;
    return `    ${spellingsOf(option).join("|")}) COMPREPLY=($(compgen ${action} -- "$word")) ;;`;
  });
  return `_tpl() {
  local IFS=$'\\n' word=\${COMP_WORDS[COMP_CWORD]} option=\${COMP_WORDS[COMP_CWORD-1]}
  # bash makes three words of --name=value.
  [[ $option == = ]] && option=\${COMP_WORDS[COMP_CWORD-2]}
  [[ $word == = ]] && word=
  case $option in
${arms.join("\n")}
    *)
      if [[ $word == -* ]]; then
        COMPREPLY=($(compgen -W $'${OPTIONS.map(({ name }) => `--${name}`).join("\\n")}' -- "$word"))
      else
        COMPREPLY=($(compgen -f -- "$word"))
      fi ;;
  esac
}
complete -o filenames -F _tpl tpl
`;
}

function zsh(): string {
  const actions = { file: "_files", folder: "_files -/", command: "_command_names -e" };
  const specs = OPTIONS.flatMap((option) => {
    const { value, offers, repeats, help } = option;
    const action = typeof offers === "string" ? actions[offers] : offers ? `(${offers.join(" ")})` : " ";
    return spellingsOf(option).map((spelling) => {
      const takes = value ? spelling.startsWith("--") ? "=" : "+" : "";
      const argument = value ? `:${value}:${action}` : "";
      return quoted(`${repeats ? "*" : ""}${spelling}${takes}[${help.replaceAll(":", "\\:")}]${argument}`);
    });
  });
  return `#compdef tpl\n_arguments -s -S \\\n  ${specs.join(" \\\n  ")} \\\n  '*:file:_files'\n`;
}

function fish(): string {
  const actions = {
    file: "-r -F",
    folder: "-x -a '(__fish_complete_directories)'",
    command: "-x -a '(__fish_complete_command)'",
  };
  return OPTIONS.map(({ name, short, value, offers = [], help }) => {
    const action = typeof offers === "string" ? actions[offers] : `-x -a '${offers.join(" ")}'`;
    return `complete -c tpl${short ? ` -s ${short}` : ""} -l ${name}${value ? ` ${action}` : ""} -d ${quoted(help)}\n`;
  }).join("");
}

export const COMPLETIONS = { bash, zsh, fish } as const;
