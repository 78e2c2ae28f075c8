import * as v from "valibot";
import type { ApplicationServices } from "../../application/services.ts";
import { operation } from "../../languages/javascript/basics.ts";
import { ScriptRunner, type Turn } from "../../languages/javascript/servlets/runner.ts";
import type { Volume } from "../../volume/volume.ts";
import type { Handler } from "../child/mount.ts";
import { MONITOR_ALLOWS, type MonitorSpec } from "../job.ts";
import { scriptFiles } from "./files.ts";

/** A monitor has the servlets' sandbox, without their databases and network. */
export async function loadMonitor(
  { script }: MonitorSpec,
  volume: Volume,
  { limits, log }: Pick<ApplicationServices, "limits" | "log">,
): Promise<Handler> {
  const files = scriptFiles(volume, { main: script, within: "", folders: ["resources/scripts/"] }, limits);
  const runner = await ScriptRunner.load({
    files,
    initParams: {},
    limits,
    log: (level, message) => log(level, `${files.label}: ${message}`),
    operations: { decide: operation([v.number(), v.boolean()], (turn: Turn, id, allows) => turn.finish(id, allows)) },
    tasks: {},
  });
  return {
    async handle({ body }) {
      const allows = await runner.invoke((id) => ["question", id, JSON.parse(new TextDecoder().decode(body))]);
      return { status: allows ? MONITOR_ALLOWS : 403, headers: [], body: "" };
    },
    close(): void {},
  };
}
