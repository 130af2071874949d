import type { Context, Input } from "../../../cli/command.ts";
import type { Source, SourceKind } from "../../../config/source.ts";
import { maskCredentials, visible } from "../../../system/text.ts";
import { paint } from "../../../terminal/style.ts";
import { olderMarkers } from "../../../worktrees/markers.ts";
import type { CONFIG_SHOW } from "./spec.ts";

const TITLES: Record<SourceKind, string> = {
  system: "System config",
  user: "User config",
  project: "Project config",
  environment: "Environment",
  override: "Flag",
};

function drawSource({ kind, origin, text, problems }: Source, context: Context): string {
  const { color } = context.stdout;
  const marks = { error: paint("✗", "red", color), warning: paint("▲", "yellow", color), older: "○" };
  const create = { user: "wt config create", project: "wt config create --project" }[kind as string];
  const absent = `There is no such file${create ? `; \`${create}\` writes one` : ""}.`;
  const content = text === undefined ? (problems.length > 0 ? "" : absent) : text.trimEnd() || "It is empty.";
  return [
    `${paint(TITLES[kind], "bold", color)}  ${visible(context.showPath(origin))}`,
    ...content ? [visible(content).replace(/^(?=.)/gm, "  ")] : [],
    ...problems.map(({ severity, message }) => `${marks[severity]} ${visible(message)}`),
    ...problems.some(({ severity }) => severity === "older") && (kind === "user" || kind === "project")
      ? ["↳ These older spellings work; `wt config update` rewrites them."]
      : [],
  ].join("\n");
}

/** Without starting the shell, all that is known is how this one call arrived. */
function describeCall({ shellFollows, env }: Context): string {
  return shellFollows
    ? `This call came through the ${visible(env.WORKTRUNK_SHELL ?? "shell")} function.`
    : "This call did not come through the shell function. `wt doctor` asks each shell whether it has one.";
}

export async function run({ flags }: Input<typeof CONFIG_SHOW>, context: Context): Promise<void> {
  const { config, session } = await context.configAnywhere();
  const examination = flags.full
    ? await (await import("../../doctor/examine.ts")).examine(config, session, context)
    : undefined;
  const markers = session ? await olderMarkers(session.repo) : [];
  if (flags.format === "json") {
    return context.printJson({
      project: config.identifier ?? null,
      sources: config.sources.map(({ kind, origin, text, problems }) => ({
        kind,
        origin,
        text: text ?? null,
        problems,
      })),
      older_markers: markers,
      through_function: context.shellFollows,
      ...examination ?? { shells: [], checks: [] },
    });
  }
  const { color } = context.stdout;
  const sections = [
    ...config.sources.map((source) => drawSource(source, context)),
    ...config.identifier ? [`${paint("Project", "bold", color)}  ${visible(config.identifier)}`] : [],
    ...markers.length > 0
      ? [[
        paint("Git config", "bold", color),
        ...markers.map((key) => `○ ${visible(key)} is an older marker`),
        "↳ These work; `wt config state marker set` replaces a branch's.",
      ].join("\n")]
      : [],
    `${paint("Shell integration", "bold", color)}\n  ${describeCall(context)}`,
    ...examination ? [(await import("../../doctor/view.ts")).drawExamination(examination, color)] : [],
  ];
  context.printStyled(maskCredentials(sections.join("\n\n")));
}
