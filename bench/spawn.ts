// The least that any Deno program must do to run a template: start a shell.
await new Deno.Command("/bin/sh", { args: ["-c", "echo Hello, 42!"] }).spawn().status;
export {};
