// A case is one file of tests/cases. Lines of their own may hold settings:
//
//   (* ocamlc: -I +str str.cma *)    more arguments for ocamlc
//   (* byte2js: --deep-stack *)      more arguments for byte2js
//   (* since: 4.14 *)                the oldest OCaml that it runs on; 5 if its name ends in _ocaml5
import fs from "node:fs";
import path from "node:path";
import { repository } from "../support/index.js";

const folder = path.join(repository, "tests/cases");

function readCase(file) {
  const source = fs.readFileSync(path.join(folder, file));
  const setting = (key) => source.toString().match(new RegExp(`^\\(\\* ${key}: (.*) \\*\\)$`, "m"))?.[1].split(/\s+/) ?? [];
  const name = path.basename(file, ".ml");
  return {
    name,
    files: { [file]: source },
    ocamlcFlags: setting("ocamlc"),
    byte2jsFlags: setting("byte2js"),
    since: setting("since")[0] ?? (name.endsWith("_ocaml5") ? "5" : "4"),
  };
}

export function readCases() {
  return fs.readdirSync(folder).filter((file) => file.endsWith(".ml")).sort().map(readCase);
}
