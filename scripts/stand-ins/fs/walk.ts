/** What `walkSync` yields. */
export interface WalkEntry extends Deno.DirEntry {
  path: string;
}

/** Stands in for `walkSync`: the folder itself, then what it holds. Symlinks are listed, not followed. */
export function* walkSync(root: string, options: { maxDepth?: number } = {}): IterableIterator<WalkEntry> {
  const { maxDepth = Infinity } = options;
  yield { path: root, name: root.split("/").pop() ?? "", isFile: false, isDirectory: true, isSymlink: false };
  if (maxDepth < 1) return;
  for (const entry of Deno.readDirSync(root)) {
    const path = `${root}/${entry.name}`;
    if (entry.isDirectory) yield* walkSync(path, { maxDepth: maxDepth - 1 });
    else yield { ...entry, path };
  }
}
