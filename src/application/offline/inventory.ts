import { decodeText } from "../../xml/decode.ts";
import { APPLICATION_FILE, type Definitions, WIDGETS_DIRECTORY } from "../definitions/definitions.ts";
import { xmlFilesIn } from "../program.ts";

export interface Inventory {
  /** Page files in the application's own folder, without `.xml`, listed or not. */
  readonly pages: string[];
  /** The types that the application or its assembly defines, used or not. */
  readonly types: { readonly name: string; readonly isShared: boolean }[];
}

/** Tells pages and types from other XML by their text, since a file that is only data need not even parse. */
export function takeInventory(definitions: Definitions): Inventory {
  const inventory: Inventory = { pages: [], types: [] };
  for (const place of definitions.searchPath.places.filter(({ role }) => role !== "import")) {
    for (const file of xmlFilesIn(place).filter((name) => name !== APPLICATION_FILE)) {
      const name = file.slice(0, -".xml".length);
      const text = textOf(definitions, file);
      if (name.startsWith(`${WIDGETS_DIRECTORY}/`)) {
        const isType = !/<widgets[\s>]/.test(text) || name.includes("/pagetypes/");
        if (isType)
          inventory.types.push({ name: name.slice(WIDGETS_DIRECTORY.length + 1), isShared: place.role === "assembly" });
      } else if (
        place.role === "application" &&
        /<htmlsrc[\s>]/.test(text) &&
        !/^[^<]*(<[?!][^<]*)*<widget[\s>]/.test(text)
      ) {
        inventory.pages.push(name);
      }
    }
  }
  return inventory;
}

function textOf(definitions: Definitions, name: string): string {
  try {
    return decodeText(definitions.requireBytes(name)).replace(/<!\[CDATA\[.*?\]\]>|<!--.*?-->/gs, "");
  } catch {
    // If it is a page or a type, loading it gives the reason.
    return "";
  }
}
