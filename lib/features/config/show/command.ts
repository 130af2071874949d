import type { Context, Input } from "../../../cli/command.ts";
import { LOCAL_CONFIG } from "../../../config/paths.ts";
import type { Session } from "../../../config/session.ts";
import type { Source, SourceKind } from "../../../config/source.ts";
import { unapproved } from "../../../hooks/gate.ts";
import { projectTexts } from "../../../hooks/scripts.ts";
import { maskCredentials, plural, visible } from "../../../system/text.ts";
import { paint } from "../../../terminal/style.ts";
import { olderMarkers } from "../../../worktrees/markers.ts";
import { furtherFaults } from "./faults.ts";
import { describeFiles } from "./files.ts";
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
  const title = kind === "project" && origin.endsWith(LOCAL_CONFIG) ? "Private project config" : TITLES[kind];
  const name = context.showPath(origin);
  return [
    `${paint(title, "bold", color)}  ${visible(name)}`,
    ...content ? [visible(content).replace(/^(?=.)/gm, "  ")] : [],
    ...problems.map(({ severity, message }) => `${marks[severity]} ${visible(message.replace(origin, () => name))}`),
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

async function drawProject(session: Session, isSound: boolean, color: boolean): Promise<string> {
  const waiting = isSound ? (await unapproved(session, projectTexts(session.config))).length : 0;
  return [
    `${paint("Project", "bold", color)}  ${visible(session.config.identifier ?? "")}`,
    ...waiting > 0
      ? [`○ Not approved: ${plural(waiting, "command")}`, "↳ Read and allow them with `wt config approvals add`."]
      : [],
  ].join("\n");
}

/** A variable or a flag holds for this call alone, so its faults are not those of the files. */
function isBrokenFile({ kind, problems }: Source): boolean {
  return kind !== "environment" && kind !== "override" && problems.some(({ severity }) => severity === "error");
}

export async function run({ flags }: Input<typeof CONFIG_SHOW>, context: Context): Promise<number> {
  const { config, session } = await context.configAnywhere();
  const examination = flags.full
    ? await (await import("../../doctor/examine.ts")).examine(config, session, context)
    : undefined;
  const markers = session ? await olderMarkers(session.repo) : [];
  const faults = await furtherFaults(config, session);
  const code = faults.length > 0 || config.sources.some(isBrokenFile) ? 1 : 0;
  if (flags.format === "json" && config.follows("json-shapes")) {
    const problems = [...config.problems("error"), ...faults, ...config.problems("warning")];
    for (const message of problems) context.report({ kind: "warning", message });
    context.printJson({ ...describeFiles(config, session), ...examination });
    return code;
  }
  if (flags.format === "json") {
    context.printJson({
      ...describeFiles(config, session),
      project: config.identifier ?? null,
      sources: config.sources.map(({ kind, origin, text, problems }) => ({
        kind,
        origin,
        text: text ?? null,
        problems,
      })),
      faults,
      older_markers: markers,
      through_function: context.shellFollows,
      ...examination ?? { shells: [], checks: [] },
    });
    return code;
  }
  const { color } = context.stdout;
  const sections = [
    ...config.sources.map((source) => drawSource(source, context)),
    ...faults.length > 0 ? [faults.map((fault) => `${paint("✗", "red", color)} ${visible(fault)}`).join("\n")] : [],
    ...session ? [await drawProject(session, faults.length === 0, color)] : [],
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
  return code;
}
