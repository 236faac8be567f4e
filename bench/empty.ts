// Compiled as tpl is, this shows what the runtime costs by itself.
export {};
