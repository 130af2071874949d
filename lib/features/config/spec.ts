import type { Spec } from "../../cli/spec.ts";

export const CONFIG = { brief: "Manage config, shell integration, approvals and plugins" } as const satisfies Spec;
