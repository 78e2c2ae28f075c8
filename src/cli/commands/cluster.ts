import { ClusterDatabase } from "../../cluster/database.ts";
import { exportMachine } from "../../cluster/export.ts";
import { importMachine } from "../../cluster/import.ts";
import { didYouMean } from "../../suggest.ts";
import { defineCommand, JSON_OPTION, UsageError } from "../command.ts";
import { CLUSTER_OPTION, clusterUrlOf, placesOf } from "../open-cluster.ts";
import { counted, printJson, printProblems } from "../output.ts";
import { readConfiguration, SITE_OPTIONS } from "../site-options.ts";

const ACTIONS = ["import", "export"];
const { conf, root, state } = SITE_OPTIONS;

export const command = defineCommand({
  operands: [ACTIONS.join("|")],
  options: {
    "cluster-url": { ...CLUSTER_OPTION["cluster-url"], required: true },
    root: { ...root, help: "The resource root to read, or a new one to write (default: resource-root)" },
    state: { ...state, help: "Its state directory (default: state)" },
    conf,
    replace: { type: "flag", help: "import: drop the cluster's own files, users and history" },
    ...JSON_OPTION,
  },
  examples: [
    "copal cluster import --root resource-root --state state --cluster-url postgres://copal@db/copal",
    "copal cluster export --root backup/resource-root --state backup/state --cluster-url postgres://copal@db/copal",
  ],
  async run(options, [action = ""]) {
    if (!ACTIONS.includes(action))
      throw new UsageError(`The action is import or export.${didYouMean(action, ACTIONS)}`);
    const isImport = action === "import";
    if (options.replace && !isImport) throw new UsageError("The option --replace is for import alone");
    const machine = await placesOf(readConfiguration(options));
    await using database = new ClusterDatabase(clusterUrlOf(options["cluster-url"]));
    const transfer = isImport
      ? await importMachine(database, machine, options.replace ?? false)
      : await exportMachine(database, machine);
    if (options.json) {
      printJson(transfer);
      return 0;
    }
    const { release, files, users, history, sessions, problems } = transfer;
    printProblems(problems);
    const entries = counted(history, "history entry", "history entries");
    const what = `${counted(files, "file")}, ${counted(users, "user")}, ${entries} and ${counted(sessions, "session")}`;
    console.log(
      isImport
        ? `Imported ${what}. The cluster is at release ${release}`
        : `Exported release ${release} to ${machine.root} and ${machine.stateDirectory}: ${what}`,
    );
    return 0;
  },
});
