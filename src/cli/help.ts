import { environmentName } from "./arguments.ts";
import type { Command } from "./command.ts";
import { COMMANDS } from "./commands.ts";
import { columns } from "./output.ts";

export function generalHelp(): string {
  return [
    "copal hosts sites and applications straight from versioned zip files.",
    "Usage: copal COMMAND [OPTIONS]",
    `Commands:\n${columns(Object.entries(COMMANDS).map(([name, { summary }]) => ["", name, summary]))}`,
    "Example:\n  copal serve --root resource-root --port 8080",
    'Run "copal COMMAND --help" for its options, and "copal --version" for the version.',
  ].join("\n\n");
}

export function commandHelp(name: string, command: Command): string {
  const specs = Object.entries(command.options);
  const spelled = (option: string, value?: string): string => `--${option}${value ? ` ${value}` : ""}`;
  const required = specs.filter(([, spec]) => spec.required).map(([option, spec]) => spelled(option, spec.value));
  const rows = specs.map(([option, { value, help, environment }]) => [
    "",
    spelled(option, value),
    environment ? `${help} [${environmentName(option)}]` : help,
  ]);
  return [
    `${COMMANDS[name]?.summary}.`,
    `Usage: ${["copal", name, ...command.operands, ...required, "[OPTIONS]"].join(" ")}`,
    `Options:\n${columns([...rows, ["", "--help", "Show this text"]])}`,
    `Example${command.examples.length > 1 ? "s" : ""}:\n${command.examples.map((line) => `  ${line}`).join("\n")}`,
  ].join("\n\n");
}
