import { toJsonSchema } from "@valibot/to-json-schema";
import type * as v from "valibot";
import { version } from "../../../package.json";
import { API_BASE } from "./base.ts";
import type { Endpoint } from "./endpoint.ts";
import { ErrorReply } from "./schemas.ts";

const ERRORS = {
  400: "The request is malformed",
  401: "The token is missing, wrong, expired or revoked",
  403: "The caller lacks a role",
  404: "What the request names does not exist",
  409: "The request does not fit what is there",
  422: "The archive, file or value is at fault",
  429: "Too many wrong passwords",
  default: "Any other refusal or failure",
};

/** The OpenAPI 3.1 document, made from the descriptions that the routes themselves are made from. */
export function openApiDocument(endpoints: readonly Endpoint[]): object {
  const byPath = Map.groupBy(endpoints, ({ path }) => API_BASE + path.replace(/:(\w+)/g, "{$1}"));
  const paths = [...byPath].map(([path, all]) => [
    path,
    Object.fromEntries(all.map((it) => [it.method.toLowerCase(), operationOf(it)])),
  ]);
  return {
    openapi: "3.1.0",
    info: { title: "copal admin API", version },
    security: [{ token: [] }],
    paths: Object.fromEntries(paths),
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: { Error: schemaOf(ErrorReply) },
    },
  };
}

function operationOf({ id, path, summary, needs, isPublic, query, body, takesArchive, reply }: Endpoint): object {
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
  const inQuery = Object.entries(query?.entries ?? {}).map(([name, schema]) => ({
    name,
    in: "query",
    required: schema.type !== "optional",
    schema: schemaOf(schema),
  }));
  const content = takesArchive ? { "application/zip": {} } : body && jsonOf(schemaOf(body));
  const success = reply
    ? { 200: { description: "Done", content: jsonOf(schemaOf(reply)) } }
    : { 204: { description: "Done" } };
  const error = jsonOf({ $ref: "#/components/schemas/Error" });
  const errors = Object.entries(ERRORS).map(([status, description]) => [status, { description, content: error }]);
  return {
    operationId: id,
    summary,
    description: `Needs: ${needs}.`,
    security: isPublic && [],
    parameters: [...inPath, ...inQuery],
    requestBody: content && { required: true, content },
    responses: { ...success, ...Object.fromEntries(errors) },
  };
}

function jsonOf(schema: object): object {
  return { "application/json": { schema } };
}

function schemaOf(schema: v.GenericSchema): object {
  const { $schema: _, ...rest } = toJsonSchema(schema, {
    target: "draft-2020-12",
    typeMode: "input",
    ignoreActions: ["check", "readonly"],
  });
  return rest;
}
