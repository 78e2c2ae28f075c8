import harden from "./guest/harden.ts" with { type: "text" };
import main from "./guest/main.ts" with { type: "text" };
import markup from "./guest/markup.ts" with { type: "text" };
import objects from "./guest/objects.ts" with { type: "text" };
import scope from "./guest/scope.ts" with { type: "text" };

export const EVENT_GUEST = {
  "harden.ts": harden,
  "main.ts": main,
  "markup.ts": markup,
  "objects.ts": objects,
  "scope.ts": scope,
};
