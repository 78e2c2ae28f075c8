/** The variables of a `.properties` file, as Resin reads it. Lines under `[mode]` count only in that mode. */
export function parseProperties(text: string, mode: string | undefined): Record<string, string> {
  const entries: [string, string][] = [];
  let applies = true;
  for (const written of text.replace(/\\\r?\n[ \t]*/g, "").split(/\r\n|[\r\n]/)) {
    const line = written.replace(/#.*/, "").trim();
    const separator = line.search(/[:=]/);
    if (/^\[.*\]$/.test(line)) applies = ["", mode].includes(line.slice(1, -1).trim());
    else if (applies && separator > 0)
      entries.push([line.slice(0, separator).trim(), line.slice(separator + 1).trim()]);
  }
  return Object.fromEntries(entries);
}
