import { describeGrant } from "../../admin/users/roles.ts";
import type { Grant } from "../../admin/users/store.ts";
import type { User, Users } from "../../admin/users/users.ts";
import { didYouMean } from "../../suggest.ts";
import { defineCommand, JSON_OPTION, type OptionSpecs, type OptionValues, UsageError } from "../command.ts";
import { openUsers, USER_TARGET_OPTIONS } from "../open-users.ts";
import { columns, printJson } from "../output.ts";
import { readNewPassword } from "../read-password.ts";

const ACTION_OPTIONS = {
  role: { type: "text", value: "ROLES", help: "add: the user's roles, with commas between (default: USER)" },
  grant: { type: "text", value: "ROLES", help: "roles: the roles to give" },
  revoke: { type: "text", value: "ROLES", help: "roles: the roles to take away" },
  account: {
    type: "text",
    value: "ACCOUNT",
    help: "add, roles: the account that the roles are in. list: only its users",
  },
  "no-password": { type: "flag", help: "add: a user with tokens alone, such as a build server" },
  label: { type: "text", value: "TEXT", help: "token create: what the token is for" },
  days: { type: "integer", value: "N", help: "token create: how long it lasts (default: until revoked)" },
} as const satisfies OptionSpecs;

type Options = OptionValues<typeof ACTION_OPTIONS>;

interface Action {
  readonly operands: readonly string[];
  readonly options: readonly (keyof Options)[];
  run(users: Users, operands: readonly string[], options: Options): Promise<{ json: unknown; text: string }>;
}

const ACTIONS: Readonly<Record<string, Action>> = {
  add: {
    operands: ["NAME"],
    options: ["role", "account", "no-password"],
    async run(users, [name = ""], options) {
      const password = options["no-password"] ? undefined : await readNewPassword(name);
      const user = await users.add({ name, password, roles: grantsOf(options.role ?? "USER", options) });
      return { json: user, text: `Added ${user.name}: ${rolesOf(user)}` };
    },
  },
  remove: {
    operands: ["NAME"],
    options: [],
    async run(users, [name = ""]) {
      await users.remove(name);
      return { json: { name }, text: `Removed ${name}` };
    },
  },
  passwd: {
    operands: ["NAME"],
    options: [],
    async run(users, [name = ""]) {
      await users.setPassword(name, await readNewPassword(name));
      return { json: { name }, text: `Set the password of ${name}, and ended their sign-ins. Their tokens still work` };
    },
  },
  list: {
    operands: [],
    options: ["account"],
    async run(users, _, { account }) {
      const all = (await users.list()).filter(({ roles }) => !account || roles.some((it) => it.account === account));
      const rows = all.map((user) => [user.name, user.hasPassword ? "yes" : "no", rolesOf(user)]);
      return { json: all, text: rows.length > 0 ? columns([["NAME", "PASSWORD", "ROLES"], ...rows]) : "No users" };
    },
  },
  roles: {
    operands: ["NAME"],
    options: ["grant", "revoke", "account"],
    async run(users, [name = ""], options) {
      const change = { grant: grantsOf(options.grant, options), revoke: grantsOf(options.revoke, options) };
      const user = await users.changeRoles(name, change);
      return { json: user, text: `${user.name}: ${rolesOf(user)}` };
    },
  },
  "token create": {
    operands: ["NAME"],
    options: ["label", "days"],
    async run(users, [name = ""], { label, days }) {
      const created = await users.createToken(name, { label, days });
      process.stderr.write(`Created the token ${created.id}. It is shown only this once\n`);
      return { json: created, text: created.token };
    },
  },
  "token list": {
    operands: ["NAME"],
    options: [],
    async run(users, [name = ""]) {
      const all = await users.listTokens(name);
      const rows = all.map(({ id, createdAt, expiresAt = "never", label }) => [id, createdAt, expiresAt, label]);
      const text = rows.length > 0 ? columns([["ID", "CREATED", "EXPIRES", "LABEL"], ...rows]) : "No tokens";
      return { json: all, text };
    },
  },
  "token revoke": {
    operands: ["NAME", "ID"],
    options: [],
    async run(users, [name = "", id = ""]) {
      await users.revokeToken(name, id);
      return { json: { name, id }, text: `Revoked the token ${id}` };
    },
  },
};

export const command = defineCommand({
  operands: ["ACTION", "[NAME...]"],
  options: { ...ACTION_OPTIONS, ...USER_TARGET_OPTIONS, ...JSON_OPTION },
  examples: [
    "copal user add ann --role ROOT_ADMIN",
    "copal user add joe --role DEVELOPER,staff --account acme < password.txt",
    "copal user list --server http://127.0.0.1:9090",
    "copal user roles joe --grant LOCAL_ADMIN --revoke staff --account acme",
    "copal user passwd joe",
    "copal user remove joe",
    "copal user token create ann --label laptop --days 90",
    "copal user token list ann",
    "copal user token revoke ann 3f9a1c07",
  ],
  async run(options, words) {
    const length = words[0] === "token" ? 2 : 1;
    const [name, operands] = [words.slice(0, length).join(" "), words.slice(length)];
    const names = Object.keys(ACTIONS);
    const action = names.includes(name) ? ACTIONS[name] : undefined;
    if (!action) {
      throw new UsageError(`Unknown action "${name}".${didYouMean(name, names) || ` Use one of: ${names.join(", ")}`}`);
    }
    if (operands.length !== action.operands.length) {
      throw new UsageError(`Write it as: ${["copal user", name, ...action.operands].join(" ")}`);
    }
    const all = Object.keys(ACTION_OPTIONS) as (keyof Options)[];
    const stray = all.find((it) => options[it] !== undefined && !action.options.includes(it));
    if (stray) throw new UsageError(`The option --${stray} does not go with "copal user ${name}"`);

    await using target = await openUsers(options);
    const { json, text } = await action.run(target.users, operands, options);
    if (options.json) printJson(json);
    else console.log(text);
    return 0;
  },
});

function grantsOf(roles: string | undefined, { account }: Options): Grant[] {
  return (roles?.match(/[^\s,]+/g) ?? []).map((role) => ({ role, account }));
}

function rolesOf({ roles }: User): string {
  return roles.map(describeGrant).join(", ") || "no roles";
}
