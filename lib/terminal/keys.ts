/** A named key such as `up`, `ctrl-u` or `alt-x`, one typed character, or a whole paste. */
export type Key = { name: string } | { text: string; pasted?: boolean };

const [PASTE_START, PASTE_END] = ["\x1b[200~", "\x1b[201~"];
const SEQUENCE = /^\x1b(?:\x1b?(?:\[[0-?]*[ -/]*[@-~]|O[@-~])|[^[O\x1b])/u;
const UNFINISHED = /^\x1b{1,2}(?:\[[0-?]*[ -/]*|O)?$/;
const NAMES: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
  "\x1b": "escape",
  "\x1b\x7f": "ctrl-w",
  "\x1b[A": "up",
  "\x1b[B": "down",
  "\x1b[H": "home",
  "\x1b[1~": "home",
  "\x1b[F": "end",
  "\x1b[4~": "end",
  "\x1b[5~": "page-up",
  "\x1b[6~": "page-down",
  "\x1b[Z": "shift-tab",
};

function keyOf(sequence: string): Key {
  const name = NAMES[sequence.replace(/^\x1bO/, "\x1b[")];
  if (name) return { name };
  if (sequence.startsWith("\x1b")) return { name: `alt-${sequence.slice(1)}` };
  return sequence < " " ? { name: `ctrl-${String.fromCharCode(sequence.charCodeAt(0) + 96)}` } : { text: sequence };
}

/** Turns a terminal's bytes into keys, wherever the reads happen to cut them. */
export class KeyDecoder {
  private readonly decoder = new TextDecoder();
  private rest = "";

  /** Only a pause can tell Esc from the start of a longer sequence. */
  get undecided(): boolean {
    return /^\x1b+$/.test(this.rest);
  }

  afterPause(): Key[] {
    this.rest = "";
    return [{ name: "escape" }];
  }

  feed(bytes: Uint8Array): Key[] {
    this.rest += this.decoder.decode(bytes, { stream: true });
    const keys: Key[] = [];
    while (this.rest !== "" && !UNFINISHED.test(this.rest)) {
      if (this.rest.startsWith(PASTE_START)) {
        const end = this.rest.indexOf(PASTE_END);
        if (end < 0) break;
        keys.push({ text: this.rest.slice(PASTE_START.length, end), pasted: true });
        this.rest = this.rest.slice(end + PASTE_END.length);
      } else {
        const [sequence = ""] = SEQUENCE.exec(this.rest) ?? this.rest;
        keys.push(keyOf(sequence));
        this.rest = this.rest.slice(sequence.length);
      }
    }
    return keys;
  }
}
