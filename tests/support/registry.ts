// JSR and npm on loopback, with tpl, the stand-ins and the npm packages that tpl imports. Nothing goes to the network.

import config from "../../deno.json" with { type: "json" };
import { ROOT } from "./scenario.ts";

const text = (bytes) => new TextDecoder().decode(bytes);
const json = (value) => () => Response.json(value);
const deno = (...args) => new Deno.Command(Deno.execPath(), { args, cwd: ROOT, env: { NO_COLOR: "1" } }).output();

/** The files that `deno publish` would send. */
export async function publishedFiles() {
  const said = text((await deno("publish", "--dry-run", "--allow-dirty", "--no-check")).stderr);
  const own = said.split(/^Simulating publish of /m).find((part) => part.startsWith(config.name));
  return Array.from(own.matchAll(/file:\/\/(\S+) \(/g), ([, url]) => decodeURIComponent(url).slice(ROOT.length + 1));
}

/** As JSR does, this rewrites bare imports to `jsr:` ones. */
async function addJsrPackage(routes, folder, manifestName, files) {
  const { name, version, exports } = JSON.parse(Deno.readTextFileSync(`${folder}/${manifestName}`));
  const manifest = {};
  for (const file of files) {
    const code = Deno.readTextFileSync(`${folder}/${file}`)
      .replace(/from "(@std\/\w+)/g, (_, bare) => `from "${config.imports[bare]}`);
    const bytes = new TextEncoder().encode(code);
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    manifest[`/${file}`] = { size: bytes.length, checksum: `sha256-${digest.toHex()}` };
    const headers = { "content-type": file.endsWith(".json") ? "application/json" : "text/typescript" };
    routes.set(`/jsr/${name}/${version}/${file}`, () => new Response(bytes, { headers }));
  }
  routes.set(`/jsr/${name}/meta.json`, json({ versions: { [version]: {} } }));
  routes.set(
    `/jsr/${name}/${version}_meta.json`,
    json({ manifest, exports: typeof exports === "string" ? { ".": exports } : exports }),
  );
}

/** `deno info` first gets any locked package that this machine lacks, with the user's own settings. */
async function addNpmPackages(routes, origin) {
  const { npmPackages } = JSON.parse(text((await deno("info", "--json", "main.ts")).stdout));
  for (const [name, releases] of Map.groupBy(Object.values(npmPackages), ({ name }) => name)) {
    const versions = {};
    for (const { version, localPath } of releases) {
      const tarball = `/npm/${name}/${version}.tgz`;
      const tar = new Deno.Command("tar", {
        args: ["-czf", "-", "--", localPath.split("/").pop()],
        cwd: `${localPath}/..`,
      });
      routes.set(tarball, async () => new Response((await tar.output()).stdout));
      const manifest = JSON.parse(Deno.readTextFileSync(`${localPath}/package.json`));
      versions[version] = { ...manifest, dist: { tarball: origin + tarball } };
    }
    routes.set(`/npm/${name}`, json({ name, versions, "dist-tags": {} }));
  }
}

/** Gives `action` the environment variables that lead Deno to the registries, with `cache` as its empty cache. */
export async function withRegistry(files, cache, action) {
  const routes = new Map();
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => routes.get(decodeURIComponent(new URL(url).pathname))?.() ?? new Response(null, { status: 404 }),
  );
  const origin = `http://127.0.0.1:${server.addr.port}`;
  await addJsrPackage(routes, ROOT, "deno.json", files);
  for (const { name } of Deno.readDirSync(`${ROOT}/scripts/stand-ins`)) {
    const folder = `${ROOT}/scripts/stand-ins/${name}`;
    await addJsrPackage(routes, folder, "manifest.json", Array.from(Deno.readDirSync(folder), (entry) => entry.name));
  }
  await addNpmPackages(routes, origin);
  await action({ JSR_URL: `${origin}/jsr/`, NPM_CONFIG_REGISTRY: `${origin}/npm/`, DENO_DIR: cache });
}
