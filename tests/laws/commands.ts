// The commands that the law covers. To cover another, add it here.
import type { Dice } from "./dice.ts";
import { toBytes, toText } from "./names.ts";
import type { Needs, World } from "./world.ts";

export interface Command {
  name: string;
  needs: Needs;
  /** The branch in whose worktree it is typed. */
  from: string;
  args: (world: World) => string[];
  /** The branch whose ref, index and files must move together. */
  target?: string;
  /** It may let ignored files go that exceed the budget. */
  removes?: boolean;
}

type Choice = Omit<Command, "args" | "needs"> & { needs?: Needs; flags?: string[]; operands?: Command["args"] };

function committing(dice: Dice) {
  return [...dice.maybe(3, `--stage=${dice.pick(["tracked", "none"])}`), ...dice.maybe(3, "-m", "Message")];
}

function merge(dice: Dice): Choice {
  const [commits, rebases, remote] = [!dice.oneIn(8), !dice.oneIn(8), dice.oneIn(6)];
  const flags = [
    ...commits ? committing(dice) : ["--no-commit"],
    ...rebases ? [] : ["--no-rebase"],
    ...remote ? ["--branch", "one"] : [],
    ...dice.maybe(3, "--no-squash"),
    ...dice.maybe(4, "--no-remove"),
    ...dice.maybe(4, "--no-ff"),
    ...dice.maybe(10, "--no-hooks"),
  ];
  const needs = { clean: commits ? [] : ["one"], upToDate: rebases ? undefined : true, stacked: dice.oneIn(4) };
  return { name: "merge", from: remote ? "main" : "one", flags, needs, target: "main", removes: true };
}

function mergeSeveral(dice: Dice): Choice {
  const which = dice.pick([["--all"], ["--branch", "one", "--branch", "two"]]);
  const flags = [...which, "--yes", ...dice.maybe(3, "--no-squash"), ...dice.maybe(4, "--no-remove")];
  return { name: "merge", from: dice.pick(["main", "one"]), flags, target: "main", removes: true };
}

function remove(dice: Dice): Choice {
  const [force, inside] = [!dice.oneIn(3), dice.oneIn(3)];
  return {
    name: "remove",
    from: inside ? "one" : "main",
    flags: [...force ? ["--force"] : [], ...dice.pick([[], ["-D"], ["-D"], ["--no-delete-branch"]])]
      .concat(dice.maybe(2, "--foreground")),
    operands: ({ folders }) => inside ? [] : Object.values(folders).slice(1).map((folder) => `../${folder}`),
    needs: {
      clean: force ? [] : ["one", "two"],
      integrated: dice.oneIn(3),
      detached: dice.oneIn(5),
      stacked: dice.oneIn(4),
    },
    removes: true,
  };
}

function take(dice: Dice): Choice {
  const form = dice.pick(["all", "all", "commit", "path"]);
  return {
    name: "take",
    from: "main",
    flags: ["one", ...dice.oneIn(4) ? [] : ["--force"], ...form === "commit" ? ["--commit", "HEAD"] : []],
    operands: ({ offeredPaths }) => {
      const typable = offeredPaths.filter((path) => toBytes(toText(path)) === path);
      return form === "path" ? ["--", `:(literal)${toText(dice.pick(typable))}`] : [];
    },
    needs: { contested: true },
  };
}

function relocate(dice: Dice): Choice {
  const blocked = dice.oneIn(3);
  const flags = [...dice.maybe(2, "--commit"), ...blocked ? ["--clobber"] : []];
  return { name: "step relocate", from: dice.pick(["main", "one"]), flags, needs: { misplaced: true, blocked } };
}

const CHOICES: [weight: number, (dice: Dice) => Choice][] = [
  [9, merge],
  [3, mergeSeveral],
  [4, remove],
  [3, take],
  [2, relocate],
  [1, (dice) => ({
    name: "step commit",
    from: "one",
    flags: committing(dice),
    needs: { dirty: "one", detached: dice.oneIn(6) },
  })],
  [2, (dice) => ({ name: "step squash", from: "one", flags: committing(dice) })],
  [2, () => ({ name: "step rebase", from: "one", needs: { clean: ["one"], upToDate: false }, target: "one" })],
  [2, (dice) => ({
    name: "step restack",
    from: dice.pick(["main", "one"]),
    flags: ["--all"],
    needs: { stacked: true, clean: dice.oneIn(2) ? ["one"] : [], upToDate: false },
    target: "one",
  })],
  [2, (dice) => ({
    name: "step push",
    from: "one",
    flags: dice.maybe(3, "--no-ff"),
    needs: { upToDate: true },
    target: "main",
  })],
  [2, (dice) => ({
    name: "step prune",
    from: "main",
    flags: ["--min-age=0s", ...dice.maybe(2, "--foreground")],
    needs: { clean: ["one", "two"], integrated: true },
    removes: true,
  })],
  [2, () => ({ name: "step promote", from: "one", needs: { clean: ["main", "one"] } })],
  [1, () => ({ name: "step copy-ignored", from: "one", flags: ["--force"], needs: { contested: true } })],
  [1, (dice) => ({ name: "rename", from: dice.pick(["main", "one"]), flags: ["one", dice.pick(["uno", "new/name"])] })],
  // With nothing to carry it would be a plain creation, which is not recorded.
  [2, (dice) => ({
    name: "switch",
    from: "one",
    flags: ["--create", "next", "--carry", ...dice.maybe(2, "--base", dice.pick(["main", "one"]))],
    needs: { dirty: "one" },
  })],
];

export function chooseCommand(dice: Dice): Command {
  const { flags = [], operands, needs = {}, ...rest } = dice.weighted(CHOICES)(dice);
  return { ...rest, needs, args: (world) => [...rest.name.split(" "), ...flags, ...operands?.(world) ?? []] };
}
