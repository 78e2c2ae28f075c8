import { resolve } from "node:path";
import { foldersToEmbed } from "../src/embed.ts";

const project = resolve(import.meta.dir, "..");
const outfile = resolve(process.argv[2] ?? resolve(project, "dist/copal"));

await Bun.build({
  entrypoints: [resolve(project, "src/main.ts"), resolve(project, "src/data/worker.ts")],
  format: "esm",
  // Each command, language and package is a chunk that loads when first needed.
  splitting: true,
  bytecode: true,
  define: { COPAL_EMBEDDED: JSON.stringify(foldersToEmbed()) },
  compile: {
    outfile,
    // A .env or bunfig.toml in the working directory must not change, or run inside, the server.
    autoloadDotenv: false,
    autoloadBunfig: false,
    // src/main.ts sets it back.
    jitPolicy: 1000,
  },
});
console.log(`Built ${outfile}`);
