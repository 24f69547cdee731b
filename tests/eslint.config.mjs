import js from "@eslint/js";
import globals from "globals";

const inBrowsers = ["server/viewer/web/**", "client/js/src/**", "client/examples/web/**"];

export default [
  js.configs.recommended,
  { ignores: inBrowsers, languageOptions: { globals: globals.node } },
  { files: inBrowsers, languageOptions: { globals: globals.browser } },
  {
    ignores: ["server/viewer/web/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["toSorted", "toReversed", "toSpliced", "with"].map((property) => ({ property, message: "Debian 12's Node 18 lacks it." })),
      ],
    },
  },
];
