import type { ScriptFiles } from "../../languages/javascript/servlets/module-table.ts";
import type { Source } from "../../languages/model/language.ts";
import { type Limits, limitName } from "../../limits.ts";
import { CopalError } from "../../problem.ts";
import { isSafeName, type Volume } from "../../volume/volume.ts";
import { decodeText } from "../../xml/decode.ts";

/** A script of a volume, which may import what lies below `within`. */
export function scriptFiles(
  volume: Volume,
  { main, within, folders }: Pick<ScriptFiles, "main" | "folders"> & { readonly within: string },
  { scriptMemory }: Limits,
): ScriptFiles {
  const label = volume.describe(main);
  if (!isSafeName(main) || !volume.file(main)) throw new CopalError("There is no such script", { file: label });
  function find(name: string): Source | undefined {
    const file = isSafeName(name) && name.startsWith(within) ? volume.file(name) : undefined;
    if (file && file.size > scriptMemory) {
      const message = `The script is larger than the ${limitName("scriptMemory")} limit of ${scriptMemory} bytes`;
      throw new CopalError(message, { file: file.label });
    }
    return file && { text: decodeText(file.bytes()), file: file.label, line: 1 };
  }
  return { main, label, folders, find };
}
