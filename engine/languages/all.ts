/** Every tag language. A shell template does not load this module. */

import { javascript } from "./javascript.ts";
import { perl } from "./perl.ts";
import { python } from "./python.ts";
import { ruby } from "./ruby.ts";
import { shell } from "./shell/generator.ts";

export const LANGUAGES = { shell, python, ruby, perl, javascript } as const;

export type LanguageName = keyof typeof LANGUAGES;
