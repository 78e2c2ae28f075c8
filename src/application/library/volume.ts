import { embedFolder } from "../../embed.ts";
import { memoryVolume } from "../../volume/memory.ts";
import type { Volume } from "../../volume/volume.ts";

let library: Volume | undefined;

/** The `com-dynamide-lib` that the executable carries. */
export function builtInLibrary(): Volume {
  library ??= memoryVolume("(built in)", embedFolder("application/library/assembly"));
  return library;
}
