// Runs the real binary from a bash script, in a folder of its own, and compares exact bytes.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { attempt } from "../../engine/system/error.ts";
import { dirname } from "../../engine/system/paths.ts";
import { decode, encode } from "../../engine/system/text.ts";

export const ROOT = dirname(dirname(import.meta.dirname));
export const TPL = `${ROOT}/dist/tpl`;
// The system's interpreters come first: a version manager's shims are slow.
// TEST_TOOLS names folders with GNU's tools, on a system that has others.
export const PATH = [
  Deno.env.get("TEST_TOOLS"),
  "/usr/bin:/bin:/usr/sbin",
  dirname(Deno.execPath()),
  Deno.env.get("PATH"),
]
  .filter(Boolean).join(":");
Deno.env.set("PATH", PATH);

/** CI repeats the shared tests under every shell, and gives the tests of stress their full size. */
export const IS_THOROUGH = Boolean(Deno.env.get("CI") || Deno.env.get("TEST_ALL"));

// The executable cannot record coverage, so scripts/coverage.ts names a folder for it, and `tpl` then runs from source.
const COVERAGE = Deno.env.get("TEST_COVERAGE");
const FROM_SOURCE = `#!/bin/sh\nexec '${Deno.execPath()}' run -q -A '${ROOT}/main.ts' "$@"\n`;

const PROBES = {
  PyYAML: "python3 -c 'import tomllib, yaml'",
  typescript: "true",
  "a disk that ignores case": "command -v mkntfs lowntfs-3g && [ -c /dev/fuse ] && unshare -m true",
  root: '[ "$(id -u)" = 0 ]',
  mounts: "unshare -m true",
  "/proc": "[ -r /proc/self/stat ]",
  "file names that are not UTF-8": '[ "$(uname)" != Darwin ]',
  "dash without pipefail": "! dash -c 'set -o pipefail'",
  "dash as sh": "[ /bin/sh -ef /bin/dash ]",
};
/** What only Linux has. A scenario whose script or files match a pattern needs that, without having to list it. */
const LINUX_ONLY = { "/proc": /\/proc\//, setsid: /\bsetsid \w/, mounts: /\bunshare -/ };
const known = new Map();

export function has(need) {
  const args = ["-c", PROBES[need] ?? `command -v ${need.split(" ")[0]}`];
  if (!known.has(need)) known.set(need, new Deno.Command("sh", { args }).outputSync().success);
  return known.get(need);
}

/** A test that is skipped, with the reason in its name, if something that it needs is missing. Never in CI. */
export function test(name, needs, fn) {
  const missing = Deno.env.get("CI") ? [] : needs.filter((need) => !has(need));
  Deno.test({ name: missing.length ? `${name} (needs ${missing.join(", ")})` : name, ignore: missing.length > 0, fn });
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    Deno.mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
    Deno.writeFileSync(`${folder}/${name}`, typeof content === "string" ? encode(content) : content);
  }
}

/** Gives `action` a folder with `files`, and a way to run scripts there. Afterwards TMPDIR must be empty. */
export async function inSandbox(files, action) {
  const root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "tpl-test-" }));
  const [work, bin, temp] = ["work", "bin", "temp"].map((name) => `${root}/${name}`);
  try {
    for (const folder of [work, bin, temp]) Deno.mkdirSync(folder);
    if (COVERAGE || Deno.env.has("TEST_FROM_SOURCE")) {
      Deno.writeTextFileSync(`${bin}/tpl`, FROM_SOURCE, { mode: 0o755 });
    } else Deno.symlinkSync(TPL, `${bin}/tpl`);
    writeFiles(work, files);
    if (NPMRC) Deno.symlinkSync(NPMRC, `${root}/.npmrc`);
    const env = {
      ...NETWORK_SETTINGS,
      PATH: `${bin}:${PATH}`,
      HOME: root,
      DENO_DIR: DENO_DIR,
      DENO_NO_UPDATE_CHECK: "1",
      TMPDIR: temp,
      LANG: "C.UTF-8",
      NO_COLOR: "1",
      ROOT,
      ...COVERAGE ? { DENO_COVERAGE_DIR: COVERAGE } : {},
    };
    const run = async (script, more = {}) => {
      const options = { cwd: work, env: { ...env, ...more }, clearEnv: true, stdin: "null", detached: true };
      const { code, stdout, stderr } = await new Deno.Command("timeout", {
        ...options,
        args: ["-k", "2", "240", "bash", "-c", `${HELPERS}\n${script}`],
      }).output();
      assert(!decode(stderr).includes(temp), `standard error names a temporary file: ${decode(stderr)}`);
      return { status: code, out: decode(stdout), err: decode(stderr) };
    };
    await action({ run, work, temp, env });
    assertEquals([...Deno.readDirSync(temp)].map(({ name }) => name), [], "temporary files are left");
  } finally {
    Deno.removeSync(root, { recursive: true });
  }
}

const DENO_DIR =
  JSON.parse(decode(new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout)).denoDir;

// Deno may have to get a package that is not in its cache yet, and needs the user's settings for that.
const NETWORK_SETTINGS = Object.fromEntries(
  Object.entries(Deno.env.toObject()).filter(([name]) =>
    /^(?:DENO_CERT|DENO_TLS_CA_STORE|NODE_EXTRA_CA_CERTS|SSL_CERT_\w+|HTTPS_PROXY|NO_PROXY|NPM_CONFIG_REGISTRY)$/i.test(
      name,
    )
  ),
);
const NPMRC = attempt(() => Deno.realPathSync(`${Deno.env.get("HOME")}/.npmrc`));

/**
 * `await CONDITION` polls for a minute. Until the condition holds, the files that it reads may be missing, even the
 * `err` of `tpl 2>err &`, so its messages are shown only if it never holds.
 *
 * `save FILE` replaces FILE with standard input in one step. With `>FILE` or `sed -i`, a watching tpl may see an empty
 * file or a temporary one.
 */
const HELPERS = `
await() {
  for _ in $(seq 1200); do eval "$1" 2>/dev/null && return; sleep 0.05; done
  eval "$1"; echo "never true: $1" >&2; kill $(jobs -p); exit 99
}
save() { cat >"$HOME/saved" && mv "$HOME/saved" "$1"; }
gone() { ! ps -o state= -p "$1" | grep -qv Z; }`;

/**
 * `template` is the file t.sc, and the script is `tpl t.sc` unless `run` says otherwise. `err` is the exact text, or
 * one or more patterns. A lone surrogate U+DC80 to U+DCFF stands for a byte that is not UTF-8.
 */
export function scenario(name, { template, files = {}, run = "tpl t.sc", out = "", err = "", status = 0, needs = [] }) {
  const allFiles = template === undefined ? files : { "t.sc": template, ...files };
  const texts = [run, ...Object.values(allFiles)].filter((text) => typeof text === "string");
  const implied = Object.keys(LINUX_ONLY).filter((need) => texts.some((text) => LINUX_ONLY[need].test(text)));
  test(name, [...new Set([...needs, ...implied])], () =>
    inSandbox(allFiles, async (sandbox) => {
      const result = await sandbox.run(run);
      assertEquals(result, { status, out, err: typeof err === "string" ? err : result.err });
      if (typeof err !== "string") { for (const pattern of [err].flat()) assertMatch(result.err, pattern); }
    }));
}
