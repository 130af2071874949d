import marketplace from "../../../../../.claude-plugin/marketplace.json" with { type: "text" };
import manifest from "../../../../../plugin/.claude-plugin/plugin.json" with { type: "text" };
import reviewCommand from "../../../../../plugin/commands/review.md" with { type: "text" };
import hooks from "../../../../../plugin/hooks/hooks.json" with { type: "text" };
import parallelSkill from "../../../../../plugin/skills/parallel-work/SKILL.md" with { type: "text" };
import reviewSkill from "../../../../../plugin/skills/reviewed-work/SKILL.md" with { type: "text" };
import worktreesSkill from "../../../../../plugin/skills/worktrees/SKILL.md" with { type: "text" };

/** The marketplace and its one plugin, by their paths in the source and in the installed folder alike. */
export const PLUGIN_FILES: Readonly<Record<string, string>> = {
  ".claude-plugin/marketplace.json": marketplace,
  "plugin/.claude-plugin/plugin.json": manifest,
  "plugin/commands/review.md": reviewCommand,
  "plugin/hooks/hooks.json": hooks,
  "plugin/skills/parallel-work/SKILL.md": parallelSkill,
  "plugin/skills/reviewed-work/SKILL.md": reviewSkill,
  "plugin/skills/worktrees/SKILL.md": worktreesSkill,
};
