/** The parts of the shell's generator that a small template without data does not need. They are loaded together. */

export { shellWarnings } from "./advice/warnings.ts";
export { openStandalone } from "./codegen/standalone.ts";
export { DataWriter } from "./data/data_writer.ts";
