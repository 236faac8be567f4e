/** Chooses how the temporary folder of a render is made, by what Deno has granted. */

import { MissingGrant, systemShell } from "../../system/grants.ts";
import { mayUseTemporaryRoot, ownWorkspace, type Workspace } from "./workspace.ts";

export async function openWorkspace(): Promise<Workspace> {
  if (mayUseTemporaryRoot()) return ownWorkspace();
  if (!systemShell()) throw new MissingGrant("write temporary files", [{ name: "write" }, { name: "read" }]);
  const { shellWorkspace } = await import("./shell_workspace.ts");
  return await shellWorkspace();
}
