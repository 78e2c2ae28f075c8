import { parseTarget, typedUrl } from "../../http/request-target.ts";
import { formatLocation } from "../../problem.ts";
import { explain } from "../../routing/explain.ts";
import { defineCommand, JSON_OPTION, UsageError } from "../command.ts";
import { openSite } from "../open-site.ts";
import { columns, printJson, printProblems } from "../output.ts";
import { SITE_OPTIONS } from "../site-options.ts";

export const command = defineCommand({
  operands: ["URL"],
  options: {
    method: { type: "text", value: "METHOD", help: "The request's method (default: GET)" },
    header: { type: "text", value: "'NAME: VALUE'", help: "A request header, for rules that test one" },
    client: { type: "text", value: "ADDRESS", help: "The client's address (default: 127.0.0.1)" },
    ...SITE_OPTIONS,
    ...JSON_OPTION,
  },
  examples: ["copal explain /shop/css/site.css", "copal explain http://www.acme.test:8080/ --conf resin.conf"],
  async run(options, [given = ""]) {
    const url = typedUrl(given);
    const target = url ? parseTarget(url.href) : "It is not a URL";
    if (typeof target === "string") throw new UsageError(`Cannot explain "${given}": ${target}`);
    const [, headerName = "", headerValue] = /^([^:]+):\s*(.*)$/.exec(options.header ?? "") ?? [];
    if (options.header && !headerName) throw new UsageError("The option --header needs the form 'Name: value'");

    await using site = await openSite(options);
    const { steps, result } = await explain(site.snapshot, {
      ...target,
      method: options.method?.toUpperCase() ?? "GET",
      clientAddress: options.client ?? "127.0.0.1",
      header: (name) => (name.toLowerCase() === headerName.toLowerCase() ? headerValue : undefined),
    });
    const isError = (result.status ?? 0) >= 400;
    const problems = isError ? site.snapshot.problems.filter(({ severity }) => severity === "error") : [];
    if (options.json) {
      printJson({ url: url?.href, steps, result, problems });
    } else {
      const rows = steps.map(({ stage, text, at }) => [stage, at ? `${text} (${formatLocation(at)})` : text]);
      console.log(columns([...rows, ["result", result.text]]));
      printProblems(problems);
    }
    return isError ? 1 : 0;
  },
});
