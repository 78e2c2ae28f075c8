import type { ApplicationRequest } from "../exchange.ts";
import { HttpError } from "./errors.ts";

export interface Upload {
  readonly fieldName: string;
  /** As the client gave it, without folders. Never use it as the name of a file. */
  readonly fileName: string;
  readonly contentType: string;
  readonly bytes: Uint8Array;
}

/** The query string and the body's parameters, in that order. */
export interface Form {
  readonly parameters: Map<string, string[]>;
  readonly uploads: Upload[];
}

export function isMultipart({ body, headers }: ApplicationRequest): boolean {
  return body !== undefined && /^multipart\/form-data/i.test(headers["content-type"] ?? "");
}

export function readForm({ query, body, headers }: ApplicationRequest): Form {
  const form: Form = { parameters: new Map(), uploads: [] };
  if (query !== "") addEncoded(form, query);
  if (body && /^application\/x-www-form-urlencoded/i.test(headers["content-type"] ?? "")) {
    addEncoded(form, new TextDecoder().decode(body));
  }
  return form;
}

export async function readMultipartForm(request: ApplicationRequest): Promise<Form> {
  const form = readForm(request);
  const headers = { "content-type": request.headers["content-type"] ?? "" };
  const parts = await new Response(request.body, { headers }).formData().catch((cause: unknown) => {
    throw new HttpError(400, "The multipart body is malformed", { cause });
  });
  for (const [fieldName, part] of parts as Iterable<[string, string | File]>) {
    if (typeof part === "string") add(form, fieldName, part);
    // A file input that was left empty comes as a part with no name and no content.
    else if (part.name || part.size > 0) {
      const fileName = (part.name ?? "").replace(/^.*[\\/]/s, "");
      const contentType = part.type.split(";")[0] || "application/octet-stream";
      add(form, `${fieldName}.filename`, fileName);
      form.uploads.push({ fieldName, fileName, contentType, bytes: await part.bytes() });
    }
  }
  return form;
}

function addEncoded(form: Form, encoded: string): void {
  for (const [name, value] of new URLSearchParams(encoded)) add(form, name, value);
}

function add({ parameters }: Form, name: string, value: string): void {
  parameters.getOrInsertComputed(name, () => []).push(value);
}
