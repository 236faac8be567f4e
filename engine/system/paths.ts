/** POSIX paths. `..` is left to the system, which knows about symlinks. */

export function basename(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function dirname(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash < 0 ? "." : path.slice(0, slash) || "/";
}

/** `path` as seen from `folder`. */
export function join(folder: string, path: string): string {
  if (path.startsWith("/") || folder === "." || folder === "") return path;
  return path === "." ? folder : `${folder.replace(/\/+$/, "")}/${path.replace(/^(\.\/+)+/, "")}`;
}

export function absolute(path: string): string {
  return path.startsWith("/") ? path : join(Deno.cwd(), path);
}

/** The names in a path. `a//./b/` has `a` and `b`. */
export function partsOf(path: string): string[] {
  return path.split("/").filter((part) => part !== "" && part !== ".");
}

/** `a/` gives `a`, and the root stays as it is. */
export function withoutLastSlash(path: string): string {
  return path.replace(/(?<=.)\/+$/, "");
}

/** The `file:` URL of an absolute path. */
export function urlOf(path: string): string {
  return `file://${path.split("/").map(encodeURIComponent).join("/")}`;
}
