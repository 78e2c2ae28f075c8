import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadConfiguration } from "../../src/config/load.ts";
import { evaluate } from "../../src/config/syntax/expression.ts";
import { parseProperties } from "../../src/config/syntax/properties.ts";
import { Disk } from "../../src/config/syntax/source.ts";
import { check, type Target } from "../target.ts";
import { textsOf } from "./samples.ts";

/** The first file of each case of the configuration tests. */
function hostMappingFiles(): string[] {
  const cases = textsOf("test/config/cases/*.txt").join("\n");
  return [...cases.matchAll(/^=== .*\n--- .*\n([\s\S]*?)^--- /gm)].map(([, file]) => file as string);
}

let isConfined = false;

/** A mutated path may name anything on this machine, so the loader is shown its own folder and nothing else. */
function confineTo(folder: string): void {
  const { file, kindOf } = Disk.prototype;
  const isInside = (path: string): boolean => `${resolve(path)}/`.startsWith(`${folder}/`);
  Disk.prototype.file = function (path) {
    return isInside(path) ? file.call(this, path) : undefined;
  };
  Disk.prototype.kindOf = function (path) {
    return isInside(path) ? kindOf.call(this, path) : undefined;
  };
  for (const name of ["hosts/a.test/webapps/ROOT", "webapps/shop", "sites"]) {
    mkdirSync(join(folder, name), { recursive: true });
  }
  isConfined = true;
}

export const configuration: Target = {
  samples: hostMappingFiles,
  run(input, folder) {
    if (!isConfined) confineTo(folder);
    const file = join(folder, "resin.xml");
    writeFileSync(file, input);
    loadConfiguration({ file, environment: { PORT: "8000", STAGE: "qa" } });
  },
};

export const expression: Target = {
  samples: () => [
    ...hostMappingFiles().flatMap((file) => file.match(/(?<=\$\{)[^}]+/g) ?? []),
    "f(a.b[1], 'x\\'y') ? -(2 * 3 / 4) >= 1.5 : !(empty \"\" && a lt b)",
  ],
  run(input) {
    const value = evaluate(input.toString(), {
      variable: (name) => (name.length % 2 ? name : undefined),
      call: String,
    });
    check(typeof value !== "object" && typeof value !== "function", "The value is an object of the host");
  },
};

export const properties: Target = {
  samples: () => ["# ports\nhttp : 8080\nname = a \\\n  b # c\r\n[dev]\nhttp=1\n[]\nkey=\n"],
  run(input) {
    const values = Object.values(parseProperties(input.toString(), "dev"));
    check(
      values.every((value) => !/[\r\n]/.test(value)),
      "A value holds a line break",
    );
  },
};
