import { procedure } from "../../languages/java/define.ts";
import type { MethodDescription } from "../../languages/model/script-class.ts";

/** A static method or a constructor, with its line for the published API. */
export function helper(
  signature: string,
  doc: string,
  call: Parameters<typeof procedure>[1],
): MethodDescription<unknown> {
  return { ...procedure(signature, call), doc };
}
