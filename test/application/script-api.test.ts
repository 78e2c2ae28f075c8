import { expect, test } from "bun:test";
import { PAGE, withReference } from "../../scripts/script-api.ts";

test("docs/script-api.md is current: `bun scripts/script-api.ts` writes it", async () => {
  const page = await Bun.file(PAGE).text();
  expect(page).toBe(withReference(page));
});
