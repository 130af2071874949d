import { FORMAT, type Spec } from "../../../../cli/spec.ts";

function folder(name: string, brief: string): Spec & { commands: Record<"get" | "list" | "clear", Spec> } {
  const get: Spec = {
    brief: "Print the path of each file",
    flags: { format: FORMAT },
    examples: [[`wt config state ${name}`, "See where the files are"]],
  };
  const clear: Spec = { brief: `Delete the ${name}`, examples: [[`wt config state ${name} clear`, "Free the space"]] };
  return { brief, fallback: "get", commands: { get, list: get, clear } };
}

export const CACHE = folder("cache", "What wt has worked out and can work out again");
export const LOGS = folder("logs", "The output of background hooks, and the log of commands");
