#!/usr/bin/env node
import path from "node:path";
import { runCommand } from "../lib/command.js";

// dune runs this file through a link named js_of_ocaml.
await runCommand(path.basename(process.argv[1]), process.argv.slice(2));
