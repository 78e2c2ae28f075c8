import type { Configuration, HostConfig, Listener, ResourceRootConfig } from "../../config/types.ts";
import { defineCommand, JSON_OPTION } from "../command.ts";
import { columns, printJson, printProblems, statusFor } from "../output.ts";
import { readConfiguration, SITE_OPTIONS } from "../site-options.ts";

export const command = defineCommand({
  operands: [],
  options: { ...SITE_OPTIONS, ...JSON_OPTION },
  examples: ["copal config --conf conf/resin.xml", "copal config --conf resin.conf --json"],
  async run(options) {
    const configuration = readConfiguration(options);
    if (options.json) printJson(summaryOf(configuration));
    else printReadably(configuration);
    return statusFor(configuration.problems);
  },
});

function summaryOf({ listeners, hosts, regexpHosts, problems }: Configuration): object {
  return {
    ports: [...new Set(listeners.map(({ port }) => port))],
    hosts: [
      ...regexpHosts.map(({ id, aliases, regexp, webAppIds }) => ({
        id,
        aliases,
        regexp,
        webApps: webAppIds.map((id) => ({ id })),
      })),
      ...hosts.map(({ id, aliases, webApps }) => ({
        id,
        aliases,
        regexp: null,
        webApps: webApps.map(({ id }) => ({ id })),
      })),
    ],
    problems: problems.map(({ severity, file, line, message }) => ({ severity, file, line: line ?? null, message })),
  };
}

function printReadably({ listeners, hosts, regexpHosts, problems }: Configuration): void {
  const sections = [
    columns(listeners.map((listener) => ["Listens on", describeListener(listener)])),
    ...hosts.map(describeHost),
    ...regexpHosts.map(({ regexp, webAppIds }) =>
      [columns([[`Hosts matching ${regexp}`]]), ...webAppIds.map((id) => columns([["", id]]))].join("\n"),
    ),
  ];
  console.log(sections.filter(Boolean).join("\n\n"));
  if (problems.length > 0) console.log();
  printProblems(problems);
}

function describeListener({ address = "*", port, certificates, http2 }: Listener): string {
  const place = `${address.includes(":") ? `[${address}]` : address}:${port}`;
  return `${certificates.length > 0 ? "https" : "http"}://${place}${http2 ? ", with HTTP/2" : ""}`;
}

function describeHost({ id, keys, aliasPatterns, webApps, resourceRoot, closed }: HostConfig): string {
  const names = [...keys.map((key) => key || "(default)"), ...aliasPatterns.map(String)].join(", ") || id;
  const rows = webApps.map((webApp) => [
    "",
    webApp.id,
    `${webApp.root ?? "no documents"}${webApp.closed ? " (closed)" : ""}`,
  ]);
  if (resourceRoot) rows.push(["", "resource root", describeRoot(resourceRoot)]);
  return [columns([[`Host ${names}${closed ? " (closed)" : ""}`]]), columns(rows)].filter(Boolean).join("\n");
}

function describeRoot({ path, mode, account }: ResourceRootConfig): string {
  return `${path} (${account ? `account ${account}` : mode})`;
}
