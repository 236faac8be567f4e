/** What is known about mistakes in Python tags. The generator itself reports a suite that never closes. */

import { dottedKeyAdvice, type HintRules } from "../../advice/hint_rules.ts";

const NO_ATTRIBUTE = /^AttributeError: 'dict' object has no attribute '(\w+)'/m;

export const pythonHints: HintRules = {
  signature: {
    name: "Python",
    interpreter: "python3",
    patterns: [
      /^\s*(?:for|if|while|def|with|elif) [^;]*\S:\s*$/, // for item in items:
      /^\s*import \w+\s*$/, // import json
      /^\s*from [\w.]+ import/, // from os.path import join
      /^\s*print\(/,
      /\b(?:len|range)\(/, // len(items)
      /\w\.\w+\(\)/, // name.upper()
    ],
  },
  advise: (report) => dottedKeyAdvice(report, NO_ATTRIBUTE),
};
