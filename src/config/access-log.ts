import { Block } from "./syntax/block.ts";
import type { AccessLogConfig } from "./types.ts";

const COMBINED = '%h %l %u %t "%r" %s %b "%{Referer}i" "%{User-Agent}i"';

export function accessLogIn(level: Block, base: string): AccessLogConfig | undefined {
  return level.value("access-log", (setting) => {
    const block = Block.of(setting);
    const path = block.last("path", "href") ?? (setting.written ? setting : block.need(setting, "path"));
    const format = block.text("format") || COMBINED;
    block.finish(setting.name);
    return { path: /^(stdout:?|-|\/dev\/stdout)$/.test(path.text()) ? "stdout" : path.path(base), format };
  });
}
