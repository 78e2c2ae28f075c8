import { crypto } from "../../guest/crypto.ts";
import { give, take } from "../../guest/host.ts";
import { Pairs } from "../../guest/pairs.ts";
import { Blob, File } from "./blob.ts";
import { startTask } from "./tasks.ts";

/** A file's bytes come beside the list, in order. */
export type FormEntry = readonly [name: string, value: string | { readonly name: string; readonly type: string }];

export class FormData extends Pairs<string | File> {
  constructor() {
    super((value, fileName) => {
      if (!(value instanceof Blob)) return String(value);
      if (value instanceof File && fileName === undefined) return value;
      return new File([value], fileName ?? "blob", { type: value.type });
    });
  }
}

export function parseForm(bytes: Uint8Array, contentType: string): Promise<FormData> {
  return new Promise((done, reject) => {
    const resolve = (entries: readonly FormEntry[]): void => {
      const form = new FormData();
      for (const [name, value] of entries) {
        form.append(name, typeof value === "string" ? value : new File([take()], value.name, value));
      }
      done(form);
    };
    give(bytes);
    startTask({ resolve, reject }, "parse-form", contentType);
  });
}

export function encodeForm(form: FormData): { readonly blob: Blob; readonly type: string } {
  const boundary = crypto.randomUUID();
  const quoted = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;
  const parts = [...form].flatMap(([name, value]) => {
    const file =
      typeof value === "string"
        ? ""
        : `; filename=${quoted(value.name)}\r\nContent-Type: ${value.type || "application/octet-stream"}`;
    return [`--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}${file}\r\n\r\n`, value, "\r\n"];
  });
  return { blob: new Blob([...parts, `--${boundary}--\r\n`]), type: `multipart/form-data; boundary=${boundary}` };
}
