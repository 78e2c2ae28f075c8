import * as v from "valibot";
import { AdminRefusal } from "../refusal.ts";
import { describeGrant, rolesIn } from "../users/roles.ts";
import { StoredUsers } from "../users/stored-users.ts";
import { NewTokenSchema, TokenSchema, UserSchema, type Users } from "../users/users.ts";
import { bearerOf, CONSOLE_AUDIENCE, clientAddressOf } from "./caller.ts";
import { type Call, type Endpoint, endpoint } from "./endpoint.ts";
import * as schemas from "./schemas.ts";

const OVER_USER = "To be that user, or LOCAL_ADMIN in every account where the user has a role";

export const USER_ENDPOINTS: readonly Endpoint[] = [
  endpoint({
    id: "signIn",
    method: "POST",
    path: "/session",
    summary: "Exchange a password for a token that lasts twelve hours",
    needs: "Nothing",
    isPublic: true,
    body: v.strictObject({ name: v.string(), password: v.string() }),
    reply: v.looseObject({ token: v.string() }),
    async handle(call) {
      const { authenticator, body } = call;
      const user = await authenticator.byPassword(body.name, body.password, clientAddressOf(call));
      if (user) return { token: authenticator.issueTicket(user, CONSOLE_AUDIENCE) };
      throw new AdminRefusal(401, "The name or the password is wrong");
    },
  }),
  endpoint({
    id: "getSession",
    method: "GET",
    path: "/session",
    summary: "Show the caller, with their roles in each account",
    needs: "Any user",
    reply: schemas.Session,
    handle: ({ viewer: { user, accounts } }) => ({
      name: user.name,
      roles: user.roles,
      accounts: accounts.map((name) => ({ name, roles: rolesIn(user, name) })),
    }),
  }),
  endpoint({
    id: "signOut",
    method: "DELETE",
    path: "/session",
    summary: "End the token that signing in gave",
    needs: "Any user",
    handle: ({ authenticator, request }) => authenticator.endTicket(bearerOf(request), CONSOLE_AUDIENCE),
  }),
  endpoint({
    id: "listUsers",
    method: "GET",
    path: "/users",
    summary: "List users",
    needs: "Any user. The reply covers the caller, and the accounts in which the caller is LOCAL_ADMIN",
    reply: v.array(UserSchema),
    handle: ({ store, viewer }) => new StoredUsers(store, viewer.user).list(),
  }),
  endpoint({
    id: "addUser",
    method: "POST",
    path: "/users",
    summary: "Add a user",
    needs: "LOCAL_ADMIN in the account of each role",
    body: v.strictObject({ name: v.string(), password: v.optional(v.string()), roles: schemas.Grants }),
    reply: UserSchema,
    handle: (call) =>
      logged(call, `added the user ${call.body.name} with [${call.body.roles.map(describeGrant)}]`, (users) =>
        users.add(call.body),
      ),
  }),
  endpoint({
    id: "removeUser",
    method: "DELETE",
    path: "/users/:name",
    summary: "Remove a user",
    needs: "LOCAL_ADMIN in every account where the user has a role",
    handle: (call) => logged(call, "removed the user", (users, name) => users.remove(name)),
  }),
  endpoint({
    id: "setPassword",
    method: "PUT",
    path: "/users/:name/password",
    summary: "Set a password, which ends the user's sign-ins",
    needs: OVER_USER,
    body: v.strictObject({ password: v.string() }),
    handle: (call) => logged(call, "set the password of", (users, name) => users.setPassword(name, call.body.password)),
  }),
  endpoint({
    id: "changeRoles",
    method: "PATCH",
    path: "/users/:name/roles",
    summary: "Grant and revoke roles",
    needs: "LOCAL_ADMIN in the account of each role, and in one where the user already has a role",
    body: v.strictObject({ grant: v.optional(schemas.Grants, []), revoke: v.optional(schemas.Grants, []) }),
    reply: UserSchema,
    handle(call) {
      const [granted, revoked] = [call.body.grant, call.body.revoke].map((it) => it.map(describeGrant));
      return logged(call, `granted [${granted}] and revoked [${revoked}] for`, (users, name) =>
        users.changeRoles(name, call.body),
      );
    },
  }),
  endpoint({
    id: "listTokens",
    method: "GET",
    path: "/users/:name/tokens",
    summary: "List a user's tokens",
    needs: OVER_USER,
    reply: v.array(TokenSchema),
    handle: ({ store, viewer, params }) => new StoredUsers(store, viewer.user).listTokens(params.name ?? ""),
  }),
  endpoint({
    id: "createToken",
    method: "POST",
    path: "/users/:name/tokens",
    summary: "Create a token, which no later reply shows again",
    needs: OVER_USER,
    body: v.strictObject({
      label: v.optional(v.pipe(v.string(), v.maxLength(200))),
      days: v.optional(v.pipe(v.number(), v.integer())),
    }),
    reply: NewTokenSchema,
    handle: (call) => logged(call, "created a token for", (users, name) => users.createToken(name, call.body)),
  }),
  endpoint({
    id: "revokeToken",
    method: "DELETE",
    path: "/users/:name/tokens/:id",
    summary: "Revoke a token",
    needs: OVER_USER,
    handle: (call) =>
      logged(call, "revoked a token of", (users, name) => users.revokeToken(name, call.params.id ?? "")),
  }),
];

/** Changes to users are not in the release history, so the log records who made them. */
async function logged<Result>(
  { store, viewer, log, params: { name = "" } }: Call,
  deed: string,
  act: (users: Users, name: string) => Promise<Result>,
): Promise<Result> {
  const result = await act(new StoredUsers(store, viewer.user), name);
  log("INFO", `${viewer.user.name} ${deed} ${name}`.trim());
  return result;
}
