import { Interrupted } from "./errors.ts";

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Like `sleep`, but it ends early at the signal. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, signal.aborted ? 0 : milliseconds);
    signal.addEventListener("abort", end);
  });
}

/** Computes a value on first use. */
export function lazy<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return (): T => (result ??= { value: compute() }).value;
}

export type Limiter = <T>(task: () => Promise<T>) => Promise<T>;

/** Runs tasks in the order given, at most `limit` at a time. Once one is interrupted, no other starts. */
export function limiter(limit: number): Limiter {
  const waiting: (() => void)[] = [];
  let running = 0;
  let interruption: Interrupted | undefined;
  return async <T>(task: () => Promise<T>): Promise<T> => {
    if (running >= limit) await new Promise<void>((resume) => waiting.push(resume));
    else running++;
    try {
      if (interruption) throw interruption;
      return await task();
    } catch (error) {
      if (error instanceof Interrupted) interruption = error;
      throw error;
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}

/** Like `Promise.all`, but a failure is thrown only once nothing is still running. */
export async function allFinished<T extends readonly unknown[] | []>(
  tasks: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  await Promise.allSettled(tasks);
  return Promise.all(tasks);
}
