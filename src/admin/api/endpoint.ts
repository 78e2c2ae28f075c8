import type { Server } from "bun";
import type * as v from "valibot";
import type { CopalServer } from "../../http/server.ts";
import type { Releases } from "../../release/releases.ts";
import type { AdminSettings } from "../hooks.ts";
import type { Authenticator } from "../users/authenticator.ts";
import type { UserStore } from "../users/store.ts";
import type { Viewer } from "./viewer.ts";

export interface AdminServices extends Pick<AdminSettings, "log" | "hostNames"> {
  readonly server: CopalServer;
  readonly store: UserStore;
  readonly authenticator: Authenticator;
  openReleases(): Promise<Releases>;
}

/** One request, with its parts validated. */
export interface Call<Query = unknown, Body = unknown> extends AdminServices {
  readonly request: Request;
  readonly listener: Server<undefined>;
  readonly viewer: Viewer;
  readonly params: Readonly<Record<string, string>>;
  readonly query: Query;
  readonly body: Body;
}

/** The one description of a route, from which come its validation and its part of the OpenAPI document. */
export interface Endpoint<Query = unknown, Body = unknown, Reply = unknown> {
  readonly id: string;
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Below `API_BASE`, with parameters as `:name`. */
  readonly path: string;
  readonly summary: string;
  /** Who may call it, in words. `handle` enforces that. */
  readonly needs: string;
  /** Needs no token, and so answers under the console's own host names alone. */
  readonly isPublic?: true;
  readonly query?: v.GenericSchema<unknown, Query> & { readonly entries: v.ObjectEntries };
  readonly body?: v.GenericSchema<unknown, Body>;
  /** The body is a zip, which `handle` reads from the request. */
  readonly takesArchive?: true;
  /** Without one, the status is 204. */
  readonly reply?: v.GenericSchema<unknown, Reply>;
  handle(call: Call<Query, Body>): Promise<NoInfer<Known<Reply>>> | NoInfer<Known<Reply>>;
}

/** A reply's type without the further members that a loose schema allows. */
type Known<Value> = Value extends readonly (infer Item)[]
  ? readonly Known<Item>[]
  : Value extends object
    ? { readonly [Key in keyof Value as string extends Key ? never : Key]: Known<Value[Key]> }
    : Value;

export function endpoint<Query, Body, Reply = void>(description: Endpoint<Query, Body, Reply>): Endpoint {
  return description;
}
