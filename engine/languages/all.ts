/** Every tag language. A shell template does not load this module. */

import { javascript } from "./javascript/generator.ts";
import { perl } from "./perl/generator.ts";
import { python } from "./python/generator.ts";
import { ruby } from "./ruby/generator.ts";
import { shell } from "./shell/generator.ts";

export const LANGUAGES = { shell, python, ruby, perl, javascript } as const;
