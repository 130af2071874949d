// Feeds, hears and waits for a program that `spawn` started.
import { concatenate } from "../bytes.ts";
import { type Child, LINGER_GRACE_MS, type Listening, type Outcome } from "../child.ts";
import { WtError } from "../errors.ts";
import { CLOSE_ON_EXEC, type Launch, type Libc, library, spawn } from "./spawn.ts";

/** What is watched. The last is ready once the program has ended. */
const [STDIN, STDOUT, STDERR, PROCESS] = [0, 1, 2, 3] as const;
const SLOTS = [STDIN, STDOUT, STDERR, PROCESS] as const;
type Slot = typeof SLOTS[number];

const CLOSED = -1;
const [READABLE, WRITABLE, BROKEN] = [0x1, 0x4, 0x8];
const [SET_FLAGS, NON_BLOCKING] = [4, 0o4000];
const NO_HANG = 1;
const FOREVER = -1;
const PIDFD_OPEN = 434;
/** Each waits in one of Deno's 32 threads, which also serve its files. */
const MOST_AT_ONCE = 20;
/** Enough for a short program's output, its end and its exit. More would keep timers and Ctrl-C waiting. */
const TURNS_AT_ONCE = 4;
const SIGNAL_NAMES = ("- HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP " +
  "TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS").split(" ");

const buffer = new Uint8Array(1 << 16);
let running = 0;
/** Those that have ended are reaped at the next start. */
let forgotten: number[] = [];

function decodeStatus(status: number): Pick<Outcome, "code" | "signal"> {
  const number = status & 0x7f;
  if (number === 0) return { code: status >> 8, signal: null };
  return { code: 128 + number, signal: number in SIGNAL_NAMES ? `SIG${SIGNAL_NAMES[number]}` as Deno.Signal : null };
}

class LinuxChild implements Child {
  private unsaid: Uint8Array = new Uint8Array();
  private hasSaidAll = false;
  private readonly heard = { [STDOUT]: [] as Uint8Array[], [STDERR]: [] as Uint8Array[] };
  private end: { status: number; at: number } | undefined;

  constructor(private readonly libc: Libc, readonly pid: number, private readonly descriptors: Record<Slot, number>) {}

  say(input: Uint8Array): void {
    this.unsaid = this.unsaid.length === 0 ? input : concatenate([this.unsaid, input]);
    this.write();
  }

  endInput(): void {
    this.hasSaidAll = true;
    this.write();
  }

  async outcome({ mayLinger, onStdout }: Listening): Promise<Outcome> {
    running++;
    try {
      while (!this.end || this.isHearing() && !(mayLinger && this.graceLeft() === 0)) {
        await this.libc.pollInThread(this.requests(), SLOTS.length, this.patience(mayLinger));
        for (let turn = 0; turn < TURNS_AT_ONCE && this.serve(onStdout); turn++);
      }
      const [stdout, stderr] = [this.heard[STDOUT], this.heard[STDERR]].map(concatenate);
      return { ...decodeStatus(this.end.status), stdout, stderr };
    } finally {
      running--;
      for (const slot of SLOTS) this.close(slot);
    }
  }

  private isOpen(slot: Slot): boolean {
    return this.descriptors[slot] !== CLOSED;
  }

  private isHearing(): boolean {
    return this.isOpen(STDOUT) || this.isOpen(STDERR);
  }

  private graceLeft(): number {
    return Math.max(0, (this.end?.at ?? Infinity) + LINGER_GRACE_MS - Date.now());
  }

  /** How long to wait for something to happen, in milliseconds. */
  private patience(mayLinger: boolean | undefined): number {
    if (this.end) return mayLinger ? this.graceLeft() : FOREVER;
    // Before Linux 5.3, nothing tells of a program's end.
    return this.isOpen(PROCESS) ? FOREVER : 2;
  }

  private close(slot: Slot): void {
    if (this.isOpen(slot)) this.libc.close(this.descriptors[slot]);
    this.descriptors[slot] = CLOSED;
  }

  /** A `pollfd` for each slot: the descriptor, and then 16 bits each for what is asked and what is answered. */
  private requests(): Int32Array<ArrayBuffer> {
    const wanted = (slot: Slot): number => slot !== STDIN ? READABLE : this.unsaid.length > 0 ? WRITABLE : 0;
    return Int32Array.from(SLOTS.flatMap((slot) => [this.descriptors[slot], wanted(slot)]));
  }

  /** Does what needs no waiting. Returns whether there was anything. */
  private serve(onStdout: Listening["onStdout"]): boolean {
    const requests = this.requests();
    const ready = this.libc.poll(requests, SLOTS.length, 0);
    const answer = (slot: Slot): number => (requests[slot * 2 + 1] ?? 0) >> 16;
    if (answer(STDIN) & BROKEN) this.close(STDIN);
    else if (answer(STDIN)) this.write();
    if (answer(STDOUT)) this.read(STDOUT, onStdout);
    if (answer(STDERR)) this.read(STDERR);
    if (!this.end && (answer(PROCESS) || !this.isOpen(PROCESS))) this.reap();
    return ready > 0;
  }

  private write(): void {
    if (!this.isOpen(STDIN)) return;
    const part = this.unsaid.subarray(0, buffer.length) as Uint8Array<ArrayBuffer>;
    const written = part.length > 0 ? this.libc.write(this.descriptors[STDIN], part, part.length) : 0;
    if (written > 0) this.unsaid = this.unsaid.subarray(written);
    if (this.hasSaidAll && this.unsaid.length === 0) this.close(STDIN);
  }

  private read(slot: typeof STDOUT | typeof STDERR, onChunk?: Listening["onStdout"]): void {
    const count = this.libc.read(this.descriptors[slot], buffer, buffer.length);
    if (count < 0) throw new WtError("A program's output could not be read", "Run the command again.");
    if (count === 0) return this.close(slot);
    const chunk = buffer.slice(0, count);
    this.heard[slot].push(chunk);
    onChunk?.(chunk);
  }

  private reap(): void {
    const status = new Int32Array(1);
    const found = this.libc.waitpid(this.pid, status, NO_HANG);
    if (found < 0) throw new WtError("A program's exit code was lost", "Start wt without ignoring SIGCHLD.");
    if (found === 0) return;
    this.end = { status: status[0] ?? 0, at: Date.now() };
    this.close(PROCESS);
  }
}

/** Starts a program with pipes, unless that is left to Deno. */
export function startDirectly(launch: Launch, takesInput: boolean): Child | undefined {
  const { libc, nullDevice = CLOSED } = library() ?? {};
  if (!libc || running >= MOST_AT_ONCE) return undefined;
  forgotten = forgotten.filter((pid) => libc.waitpid(pid, null, NO_HANG) === 0);
  const pipe = (): [reading: number, writing: number] => {
    const ends = Int32Array.of(CLOSED, CLOSED);
    libc.pipe2(ends, CLOSE_ON_EXEC);
    return [ends[0] ?? CLOSED, ends[1] ?? CLOSED];
  };
  const [input, output, errors] = [takesInput ? pipe() : [nullDevice, CLOSED] as const, pipe(), pipe()];
  const [theirs, ours] = [[input[0], output[1], errors[1]], [input[1], output[0], errors[0]]] as const;
  const pid = spawn(libc, launch, theirs);
  for (const descriptor of pid ? theirs : [...theirs, ...ours]) if (descriptor !== nullDevice) libc.close(descriptor);
  if (!pid) return undefined;
  if (takesInput) libc.fcntl(input[1], SET_FLAGS, NON_BLOCKING);
  return new LinuxChild(libc, pid, [...ours, libc.syscall(PIDFD_OPEN, pid, 0)]);
}

/** Starts a program that outlives wt, unless that is left to Deno. Returns whether it did. */
export function startDirectlyAndForget(launch: Launch): boolean {
  const { libc, nullDevice = CLOSED } = library() ?? {};
  const pid = libc && spawn(libc, { ...launch, detached: true }, [nullDevice, nullDevice, nullDevice]);
  if (pid) forgotten.push(pid);
  return pid !== undefined;
}
