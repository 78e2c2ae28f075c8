import { javaError } from "../../languages/java/define.ts";
import { ByteStream, INPUT_STREAM } from "../../languages/java/streams.ts";
import { concatenate, rawArgument, textArgument } from "../../languages/java/text.ts";
import { Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import type { VolumeFile } from "../../volume/volume.ts";
import { decodeText } from "../../xml/decode.ts";
import { method } from "../api/describe.ts";
import { tidyName } from "../definitions/definitions.ts";
import { currentSession } from "../model/current.ts";
import { helper } from "./helper.ts";

/** A script's file names are names on its search path. The server's own disk is out of reach. */
function find(name: Value): VolumeFile | undefined {
  return currentSession().definitions.find(tidyName(rawArgument(name)));
}

export function readFile(name: Value): Uint8Array {
  if (find(name)) return currentSession().definitions.requireBytes(rawArgument(name));
  throw javaError("java.io.FileNotFoundException", `${rawArgument(name)} is not on the search path`);
}

function join(start: Value, end: Value): Text {
  const [left, right] = [textArgument(start), textArgument(end)];
  if (rawOf(left) === "" || rawOf(right) === "") return concatenate([left, right]);
  const parts = [
    left.slice(0, rawOf(left).replace(/[/\\]$/, "").length),
    right.slice(/^[/\\]/.test(rawOf(right)) ? 1 : 0),
  ];
  return concatenate(parts, new Markup("/"));
}

const joinPaths = helper("(start: string, end: string): string", "Joins two paths with one slash.", join);

const refuseWrite = helper("(...names: unknown[]): never", "Fails: applications cannot write files.", () => {
  throw javaError("java.io.IOException", "Applications cannot write files. Store the data in a database");
});

export const FILE_TOOLS = defineClass({
  name: "com.dynamide.util.FileTools",
  doc: "Helpers for paths, and for reading files of the search path.",
  staticMethods: {
    join: joinPaths,
    joinURI: joinPaths,
    fileExists: helper(
      "(name: string | null): boolean",
      "Whether the file is on the search path.",
      (name) => name !== null && find(name) !== undefined,
    ),
    readFile: helper("(name: string): string", "The text of a file.", (name) => decodeText(readFile(name))),
    isWebSafeFileName: helper(
      "(name: string): boolean",
      "Whether it has only letters, digits, `_`, `-` and dots, and does not start with a dot.",
      (name) => /^[\w-][\w.-]*$/.test(rawArgument(name)),
    ),
    createDirectory: refuseWrite,
    copyFile: refuseWrite,
    saveFile: refuseWrite,
  },
});

class File implements ScriptObject {
  constructor(readonly path: string) {}

  get scriptClass(): ScriptClass {
    return FILE;
  }
}

const getPath = method<File>("(): string", "The name as it was given.", (self) => self.path);
const exists = method<File>(
  "(): boolean",
  "Whether it is a file on the search path.",
  (self) => find(self) !== undefined,
);

export const FILE: ScriptClass = defineClass<File>({
  name: "java.io.File",
  doc: "A name on the search path. It cannot be written to.",
  construct: helper(
    "(name: string, child?: string): File",
    "Opens nothing.",
    (name, child = "") => new File(rawOf(join(name, child))),
  ),
  constants: { separator: new Markup("/") },
  methods: {
    exists,
    isFile: exists,
    canRead: exists,
    isDirectory: method("(): boolean", "Whether files on the search path lie below it.", (self) =>
      currentSession().definitions.searchPath.isDirectory(tidyName(self.path)),
    ),
    length: method("(): number", "The size in bytes, or 0.", (self) => BigInt(find(self)?.size ?? 0)),
    getName: method("(): string", "The name without its folders.", ({ path }) => path.slice(path.lastIndexOf("/") + 1)),
    getPath,
    getAbsolutePath: getPath,
    getCanonicalPath: getPath,
  },
  toText: (self) => self.path,
});

export const FILE_INPUT_STREAM: ScriptClass = defineClass<ByteStream>({
  name: "java.io.FileInputStream",
  doc: "The bytes of a file on the search path.",
  extends: INPUT_STREAM,
  construct: helper(
    "(file: unknown): FileInputStream",
    "Throws if there is no such file.",
    (file) => new ByteStream(FILE_INPUT_STREAM, readFile(file)),
  ),
});
