// `npm start -- ARGUMENTS`: the command line, on a clone that may not be installed or built yet.
import { pathToFileURL } from "node:url";
import { entry } from "./prepare.js";

// npm runs scripts from the package's root, but paths are relative to where the user stands.
if (process.env.npm_lifecycle_event === "start" && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
await import(pathToFileURL(entry).href);
