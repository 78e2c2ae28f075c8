import { unexpected } from "../model/convert.ts";
import { rawOf, type Text } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { TextBuffer } from "./buffer.ts";
import { method, procedure } from "./define.ts";
import { ByteStream } from "./streams.ts";
import { printMethods } from "./system.ts";
import { encodingOf, textArgument } from "./text.ts";

/** Where a reader is in its text. A reader that wraps another shares this with it. */
interface Reading {
  readonly text: Text;
  offset: number;
}

class Reader implements ScriptObject {
  constructor(
    readonly scriptClass: ScriptClass,
    readonly reading: Reading,
  ) {}
}

const LINE = /([^\r\n]*)(?:\r\n?|\n)?/y;

function readLine({ reading }: Reader): Value {
  const { text, offset } = reading;
  LINE.lastIndex = offset;
  const [whole, line = ""] = LINE.exec(rawOf(text)) ?? [];
  if (!whole) return null;
  reading.offset += whole.length;
  return text.slice(offset, offset + line.length);
}

function defineReader(name: string, signature: string, open: (...args: Value[]) => Reading): ScriptClass {
  const type: ScriptClass = defineClass<Reader>({
    name: `java.io.${name}`,
    implements: ["java.io.Reader"],
    construct: procedure(signature, (...args) => new Reader(type, open(...args))),
    methods: {
      read: method("(): number", ({ reading }) =>
        reading.offset < rawOf(reading.text).length ? rawOf(reading.text).charCodeAt(reading.offset++) : -1,
      ),
      readLine: method("(): string", readLine),
      close: method("(): void", () => undefined),
    },
  });
  return type;
}

const STRING_WRITER: ScriptClass = defineClass<TextBuffer>({
  name: "java.io.StringWriter",
  implements: ["java.io.Writer"],
  construct: procedure("(capacity?: number)", () => new TextBuffer(STRING_WRITER)),
  methods: printMethods<TextBuffer>((self, text) => self.append(text)),
  toText: (self) => self.text,
});

const PRINT_WRITER: ScriptClass = defineClass<{ target: TextBuffer }>({
  name: "java.io.PrintWriter",
  implements: ["java.io.Writer"],
  construct: procedure("(target: StringWriter, flushes?: boolean)", (target) => {
    if (!(target instanceof TextBuffer)) throw unexpected("a StringWriter", target);
    return { scriptClass: PRINT_WRITER, target };
  }),
  methods: printMethods<{ target: TextBuffer }>((self, text) => self.target.append(text)),
});

/** Readers and writers of text in memory. None of them opens a file. */
export const READER_CLASSES = [
  defineReader("StringReader", "(text: string)", (text) => ({ text: textArgument(text), offset: 0 })),
  defineReader("InputStreamReader", "(stream: InputStream, charset?: string)", (stream, charset) => {
    if (!(stream instanceof ByteStream)) throw unexpected("an InputStream", stream);
    return { text: Buffer.from(stream.take(stream.unread.length)).toString(encodingOf(charset)), offset: 0 };
  }),
  defineReader("BufferedReader", "(reader: Reader, size?: number)", (reader) => {
    if (!(reader instanceof Reader)) throw unexpected("a Reader", reader);
    return reader.reading;
  }),
  STRING_WRITER,
  PRINT_WRITER,
];
