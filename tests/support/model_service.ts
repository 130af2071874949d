// A model service on a loopback port. It speaks enough of three APIs for the real coding agents to hold a conversation.

export interface Reply {
  text?: string;
  /** Calls this tool instead of answering. */
  tool?: { name: string; input: Record<string, unknown> };
  /** The reply is held back until this settles. */
  after?: Promise<unknown>;
}

/** What differs between the APIs. */
interface Dialect {
  /** The conversation's messages, and each one's parts. */
  messages: string;
  parts: string;
  answer(reply: Reply, id: string, streamed: boolean): Response;
}

type Event = Record<string, unknown>;

function eventStream(events: Event[]) {
  const text = events.map((event) => `${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`);
  return new Response(text.join(""), { headers: { "content-type": "text/event-stream" } });
}

const ANTHROPIC: Dialect = {
  messages: "messages",
  parts: "content",
  answer({ text, tool }, id, streamed) {
    const usage = { input_tokens: 1, output_tokens: 1 };
    const message = { id: `msg_${id}`, type: "message", role: "assistant", model: "test", content: [], usage };
    const block = tool ? { type: "tool_use", id: `toolu_${id}`, ...tool } : { type: "text", text };
    const ending = { stop_reason: tool ? "tool_use" : "end_turn" };
    if (!streamed) return Response.json({ ...message, ...ending, content: [block] });
    const [empty, delta] = tool
      ? [{ input: {} }, { type: "input_json_delta", partial_json: JSON.stringify(tool.input) }]
      : [{ text: "" }, { type: "text_delta", text }];
    return eventStream([
      { type: "message_start", message },
      { type: "content_block_start", index: 0, content_block: { ...block, ...empty } },
      { type: "content_block_delta", index: 0, delta },
      { type: "content_block_stop", index: 0 },
      { type: "message_delta", delta: ending, usage },
      { type: "message_stop" },
    ]);
  },
};

const OPENAI_RESPONSES: Dialect = {
  messages: "input",
  parts: "content",
  answer({ text, tool }, id) {
    const item = tool
      ? { type: "function_call", call_id: `call_${id}`, name: tool.name, arguments: JSON.stringify(tool.input) }
      : { type: "message", id: `msg_${id}`, role: "assistant", content: [{ type: "output_text", text }] };
    const response = { id: `resp_${id}` };
    return eventStream([
      { type: "response.created", response },
      { type: "response.output_item.done", item },
      { type: "response.completed", response },
    ]);
  },
};

const GEMINI: Dialect = {
  messages: "contents",
  parts: "parts",
  answer({ text, tool }, _id, streamed) {
    const parts = [tool ? { functionCall: { name: tool.name, args: tool.input } } : { text }];
    const response = { candidates: [{ content: { role: "model", parts }, finishReason: "STOP" }] };
    return streamed ? eventStream([response]) : Response.json(response);
  },
};

const DIALECTS: [RegExp, Dialect][] = [
  [/\/messages$/, ANTHROPIC],
  [/\/responses$/, OPENAI_RESPONSES],
  [/:(stream)?generateContent$/i, GEMINI],
];

export class ModelService {
  /** For each request of the agent's own loop, the texts of the user's messages so far. */
  readonly turns: string[][] = [];
  private readonly replies: Reply[] = [];
  private readonly stopping = new AbortController();
  private readonly server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, signal: this.stopping.signal, onListen() {} },
    (request) => this.respond(request),
  );
  readonly url = `http://127.0.0.1:${this.server.addr.port}`;

  /** Queues replies. Once they are used up, the model says "Done." */
  willReply(...replies: Reply[]) {
    this.replies.push(...replies);
  }

  /** Queues a reply that keeps the agent working until the returned function is called. */
  willHold(reply: Reply = {}) {
    const { promise, resolve } = Promise.withResolvers<void>();
    this.willReply({ ...reply, after: promise });
    return resolve;
  }

  /** Whether exactly this text has come from the user. */
  heard(text: string) {
    return this.turns.some((texts) => texts.includes(text));
  }

  stop() {
    this.stopping.abort();
  }

  private async respond(request: Request) {
    const { pathname } = new URL(request.url);
    const dialect = DIALECTS.find(([path]) => path.test(pathname))?.[1];
    if (request.method !== "POST" || !dialect) return Response.json({}, { status: 404 });
    const body = await request.json();
    // An agent's side requests, such as for a title, offer no tools.
    const isTurn = body.tools?.length > 0;
    if (isTurn) {
      const parts = body[dialect.messages].filter(({ role }: Event) => role === "user")
        .flatMap((message: Event) => message[dialect.parts]);
      this.turns.push(parts.flatMap((part: string | Event) => typeof part === "string" ? part : part.text ?? []));
    }
    const reply = { text: "Done.", ...isTurn ? this.replies.shift() : {} };
    await reply.after;
    return dialect.answer(reply, crypto.randomUUID().slice(0, 8), body.stream || pathname.includes(":stream"));
  }
}
