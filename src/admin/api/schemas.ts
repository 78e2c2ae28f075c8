import * as v from "valibot";
import { isAccountName } from "../../assembly/identity.ts";
import { GrantSchema } from "../users/store.ts";

// Requests are strict, so a misspelt `dryRun` cannot deploy. Replies are loose, so a client can read a later server's.

const text = v.string();
const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const optionalText = v.optional(text);
const optionalCount = v.optional(count);
const flag = v.optional(v.boolean());

function list<Item extends v.GenericSchema>(item: Item) {
  return v.pipe(v.array(item), v.readonly());
}

export const Name = v.pipe(v.string(), v.check(isAccountName, "Expected a name of letters, digits and dashes"));
export const QueryFlag = v.optional(
  v.pipe(
    v.picklist(["true", "false"]),
    v.transform((it) => it === "true"),
  ),
);

const shelf = { account: v.optional(Name), shared: flag, dryRun: flag };
const installing = { global: flag, sandbox: flag, takeOver: flag, skipTests: flag };

export const DeployQuery = v.strictObject({
  account: v.optional(Name),
  shared: QueryFlag,
  global: QueryFlag,
  sandbox: QueryFlag,
  takeOver: QueryFlag,
  skipTests: QueryFlag,
  dryRun: QueryFlag,
  label: v.optional(v.pipe(text, v.maxLength(255))),
});
export const ShelfQuery = v.strictObject({ account: v.optional(Name), shared: QueryFlag, basename: v.optional(Name) });
export const MappingQuery = v.strictObject({ account: v.optional(Name), assembly: v.optional(Name) });

export const PromoteBody = v.strictObject({ assembly: Name, from: Name, to: Name, ...installing, dryRun: flag });
export const RollbackBody = v.strictObject({ basename: Name, to: optionalCount, skipTests: flag, ...shelf });
export const UndeployBody = v.strictObject({ assembly: Name, ...shelf });
export const PruneBody = v.strictObject({ basename: v.optional(Name), keep: optionalCount, ...shelf });
export const MappingBody = v.strictObject({ text, baseRevision: text, dryRun: flag });

export const Grants = v.pipe(v.array(v.strictObject(GrantSchema.entries)), v.maxLength(100));

export const Problem = v.looseObject({
  severity: v.picklist(["error", "warning", "info"]),
  file: text,
  line: optionalCount,
  column: optionalCount,
  message: text,
});

export const ErrorReply = v.looseObject({ error: text, problems: v.optional(list(Problem)) });

const HistoryEntry = v.looseObject({
  id: text,
  time: text,
  actor: text,
  action: v.picklist(["deploy", "promote", "rollback", "undeploy", "prune", "edit"]),
  account: optionalText,
  basename: optionalText,
  build: optionalCount,
  previousBuild: optionalCount,
  sha256: optionalText,
  summary: text,
});

export const Outcome = v.looseObject({
  status: v.picklist(["done", "unchanged", "dry-run"]),
  summary: text,
  steps: list(
    v.looseObject({
      action: v.picklist(["install", "withdraw", "restore", "remove", "edit", "switch"]),
      subject: text,
      detail: optionalText,
    }),
  ),
  problems: list(Problem),
  entry: v.optional(HistoryEntry),
});

export const Listing = v.looseObject({
  assemblies: list(
    v.looseObject({
      account: optionalText,
      basename: text,
      interface: count,
      build: count,
      path: text,
      kind: v.picklist(["archive", "folder"]),
      status: v.picklist(["live", "unused", "withdrawn"]),
      uris: list(text),
      imports: list(text),
      importedBy: list(text),
    }),
  ),
  history: list(HistoryEntry),
  nodes: v.optional(
    list(
      v.looseObject({
        name: text,
        release: count,
        isCurrent: v.boolean(),
        isLive: v.boolean(),
        seen: text,
        version: text,
        problem: optionalText,
      }),
    ),
  ),
});

const Version = v.looseObject({ interface: count, build: count });

export const Findings = v.array(
  v.looseObject({
    kind: v.picklist(["later-build", "newer-interface"]),
    account: text,
    assembly: text,
    application: text,
    import: text,
    named: text,
    running: Version,
    available: v.optional(Version),
    file: text,
    line: optionalCount,
    message: text,
  }),
);

export const MappingFile = v.looseObject({ name: text, text, revision: text, isWritable: v.boolean() });

export const Session = v.looseObject({
  name: text,
  roles: list(GrantSchema),
  accounts: list(v.looseObject({ name: text, roles: list(text) })),
});

export const Hosts = v.array(
  v.looseObject({
    id: text,
    aliases: list(text),
    isPattern: v.boolean(),
    mounts: list(v.looseObject({ path: text, url: optionalText, serves: text, account: optionalText })),
  }),
);

export const Explanation = v.looseObject({
  steps: list(v.looseObject({ stage: text, text, at: v.optional(v.looseObject({ file: text, line: optionalCount })) })),
  result: v.looseObject({ kind: text, status: optionalCount, file: optionalText, text }),
});

export const Failure = v.looseObject({
  id: text,
  time: text,
  status: count,
  url: text,
  account: optionalText,
  detail: text,
});
