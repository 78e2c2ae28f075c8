import { toRaw, unexpected } from "../../languages/model/convert.ts";
import { ScriptError } from "../../languages/model/errors.ts";
import { isText } from "../../languages/model/markup.ts";
import { defineClass, type FieldDescription, type ScriptClass } from "../../languages/model/script-class.ts";
import { isScriptObject, type ScriptObject, type Value } from "../../languages/model/value.ts";
import type { Upload } from "../request/form.ts";
import { method } from "./describe.ts";

export class UploadedFile implements ScriptObject {
  constructor(readonly upload: Upload) {}

  get scriptClass(): ScriptClass {
    return UPLOAD_CLASS;
  }
}

/** An argument that is bytes: an array of them, an upload, a stream or a string. */
export function bytesOf(value: Value): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (value instanceof UploadedFile) return value.upload.bytes;
  if (isText(value)) return Buffer.from(toRaw(value));
  const read = isScriptObject(value) ? value.scriptClass.methods.get("readAllBytes")?.call(value) : undefined;
  if (read instanceof Uint8Array) return read;
  throw unexpected("bytes", value);
}

const CONTENT: FieldDescription<UploadedFile> = {
  type: "Uint8Array",
  doc: "The content.",
  get: ({ upload }) => upload.bytes,
};

export const UPLOAD_CLASS = defineClass<UploadedFile>({
  name: "com.dynamide.Upload",
  doc: "A file that came with a multipart form. It lasts as long as a script holds it, and is never written to disk.",
  implements: ["org.apache.commons.fileupload.FileItem"],
  fields: {
    filename: {
      type: "string",
      doc: "The name that the client gave, without folders.",
      get: ({ upload }) => upload.fileName,
    },
    mimeType: { type: "string", doc: "The type that the client claimed.", get: ({ upload }) => upload.contentType },
    bytes: CONTENT,
    stream: CONTENT,
  },
  methods: {
    getName: method("(): string", "The same as `filename`.", ({ upload }) => upload.fileName),
    getContentType: method("(): string", "The same as `mimeType`.", ({ upload }) => upload.contentType),
    getFieldName: method("(): string", "The name of the form's input.", ({ upload }) => upload.fieldName),
    getSize: method("(): number", "The size in bytes.", ({ upload }) => upload.bytes.length),
    getString: method("(): string", "The content as UTF-8 text.", ({ upload }) =>
      new TextDecoder().decode(upload.bytes),
    ),
    isFormField: method("(): boolean", "Always false.", () => false),
    isInMemory: method("(): boolean", "Always true.", () => true),
    write: method("(file: unknown): never", "Fails: applications cannot write files.", () => {
      const message = "Applications cannot write files. Store the upload's bytes in a database";
      throw new ScriptError(message, { javaClass: "java.io.IOException" });
    }),
  },
  toText: ({ upload }) => upload.fileName,
});
