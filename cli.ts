#!/usr/bin/env -S deno run --allow-all --no-config --no-lock --quiet
import { main } from "./lib/main/main.ts";

Deno.exit(await main(Deno.args));
