// In a real terminal, by tmux.

import { scenario } from "../support/scenario.ts";

const TMUX = `tm() { tmux -S "$HOME/socket" -f "$HOME/conf" "$@"; }; : >"$HOME/conf"; trap 'tm kill-server' EXIT
tm new-session -d -x 150 -y 40 'PS1=ready: HISTFILE= bash --norc'
screen() { tm capture-pane -p -J; }; shows() { await "screen | grep -q -e '$1'"; }; keys() { tm send-keys "$@"; }
shows ready:`;

const check = (name, { run, ...spec }) =>
  scenario(`terminal: ${name}`, { run: `${TMUX}\n${run}`, needs: ["tmux"], ...spec });

check("a template prompts on /dev/tty", {
  template: "<$ printf 'name? ' >&2; read -r name </dev/tty $>hi <$= $name $>",
  run: "keys 'tpl -o o t.sc <t.sc; echo status $?' Enter; shows 'name?'; keys you Enter; shows 'status 0'; cat o",
  out: "hi you",
});
for (const [name, flags, key, status] of [["Ctrl-C", "", "keys C-c", 130], ["--timeout", "--timeout 3", ":", 124]]) {
  check(`${name} ends every process, orphans too`, {
    files: { "t.sc": "new<$ (sleep 100 & echo $! >>ids); sleep 100 & echo $! >>ids; touch up; sleep 100 $>", o: "old" },
    run:
      `keys 'tpl ${flags} -o o t.sc' Enter; await '[ -e up ]'; ${key}; keys 'echo status $?' Enter; shows 'status ${status}'
      for id in $(cat ids); do gone $id || echo $id is left; done; cat o`,
    out: "old",
  });
}
check("a folder shows progress, and then a count", {
  files: { "s/a.sc": "a", "s/b.sc": "<$ until [ -e go ]; do sleep 0.05; done; exit 1 $>", "s/c": "c", "o/a": "a" },
  run: "keys 'clear; tpl -j1 --out-dir o s' Enter; shows '^.2/3. s/b.sc'; touch go; shows failed; screen | head -n 2",
  out: "tpl: s/b.sc: the template ended with status 1, so o/b is not written\ntpl: 1 written, 1 unchanged, 1 failed\n",
});
check("from source, tpl asks for each missing permission", {
  template: "<$= $((6 * 7)) $> done\n",
  run: `keys 'deno run -q "$ROOT/mod.ts" t.sc' Enter; shows 'requests read'; sleep 0.5; keys y Enter
    shows 'requests run access to .*sh'; sleep 0.5; keys y Enter; shows '^42 done'; await '[ -z "$(ls "$TMPDIR")" ]'`,
});
scenario("terminal: zsh completes options and their values", {
  run: `${TMUX}\nmkdir f; tpl --completions zsh >f/_tpl; keys 'PS1=zsh: exec zsh -f' Enter; shows '^zsh:'
    keys 'fpath+=$PWD/f; autoload compinit; compinit -u -D; echo loaded$?' Enter; shows loaded0
    keys 'tpl --esc' Tab; shows escape=; keys h Tab; shows escape=html`,
  needs: ["tmux", "zsh"],
});
check("Ctrl-C stops the loop that tpl is in", {
  template: "<$ echo >>runs; sleep 100 $>",
  run:
    `keys 'for i in 1 2; do tpl t.sc; done' Enter; await '[ -s runs ]'; keys C-c; keys 'echo back$?' Enter; shows back130; wc -l <runs`,
  out: "1\n",
});
