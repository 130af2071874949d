import { join } from "node:path";
import { fromFork, GH, gitHub } from "../support/github.ts";
import type { Scene } from "./scenes.ts";

/** `origin` is on a mock of GitHub. Request 7 has passed, 8 comes from a fork, and 9 has failed. */
export const FORGE: Scene = {
  ...GH,
  set(box) {
    const forge = join(box.root, "forge/team/shop.git");
    box.git(["clone", "-q", "--bare", box.repo, forge]);
    box.git(["config", "--global", `url.${box.root}/forge/.insteadOf`, "https://github.example.com/"]);
    box.git(["remote", "add", "origin", "https://github.example.com/team/shop.git"]);
    const requests = [
      { number: 7, headRefName: "search", conclusion: "SUCCESS", reviewDecision: "APPROVED" },
      { number: 8, headRefName: "typo", conclusion: "SUCCESS", ...fromFork("guest"), headRepository: { name: "shop" } },
      { number: 9, headRefName: "login", conclusion: "FAILURE", isDraft: true },
    ];
    const pulls = requests.map(({ conclusion, ...pull }) => {
      const { number, headRefName: name } = pull;
      const headRefOid = box.commit(box.repo, { [`${name}.js`]: `${name}()\n` }, `Work on ${name}`);
      const refs = [`refs/pull/${number}/head`, ..."isCrossRepository" in pull ? [] : [`refs/heads/${name}`]];
      box.git(["push", "-q", "origin", ...refs.map((ref) => `HEAD:${ref}`)]);
      box.git(["reset", "-q", "--hard", "HEAD^"]);
      return { ...pull, title: `Work on ${name}`, headRefOid, checks: [{ name: "test", conclusion }] };
    });
    box.git(["push", "-qu", "origin", "main"]);
    box.git(["remote", "set-head", "origin", "main"]);
    gitHub(box, { "team/shop": { pulls } });
  },
};
