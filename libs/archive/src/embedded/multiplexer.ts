// PGlite is one PostgreSQL session. This lends it to many connections in turn, each for a whole
// statement or a whole transaction. (pglite-socket takes turns message by message, so one
// connection's Parse can come between another's Parse and Bind.)
import type { Socket } from 'node:net';
import type { PGlite } from '@electric-sql/pglite';

const [QUERY, SYNC, TERMINATE, READY, IDLE] = [...'QSXZI'].map((letter) => letter.charCodeAt(0));
/** A connection that goes silent in a transaction holds up all others, so it is dropped. */
const SILENCE_MS = 60_000;

export class Multiplexer {
  private turns: Promise<void> = Promise.resolve();

  constructor(private readonly engine: PGlite) {}

  /** Serves one connection of the PostgreSQL protocol, until it ends. */
  async serve(socket: Socket): Promise<void> {
    let release: (() => void) | undefined;
    let batch: Buffer[] = [];
    socket.on('timeout', () => socket.destroy());
    try {
      for await (const { message, isStartup } of messagesOf(socket)) {
        if (!isStartup && message[0] === TERMINATE) break;
        batch.push(message);
        if (!isStartup && message[0] !== QUERY && message[0] !== SYNC) continue;
        socket.setTimeout(0);
        release ??= await this.turn();
        const reply = await this.execute(batch);
        batch = [];
        socket.write(reply);
        if (reply.at(-6) === READY && reply.at(-1) === IDLE) {
          release();
          release = undefined;
        } else socket.setTimeout(SILENCE_MS);
      }
    } finally {
      socket.destroy();
      if (release) await this.engine.exec('ROLLBACK').finally(release);
    }
  }

  /** Waits for the session, and resolves to the function that gives it back. */
  turn(): Promise<() => void> {
    return new Promise((grant) => {
      this.turns = this.turns.then(() => new Promise<void>((release) => grant(release)));
    });
  }

  private async execute(batch: readonly Buffer[]): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (const message of batch) {
      await this.engine.execProtocolRawStream(message, {
        onRawData: (data) => pieces.push(Buffer.from(data)),
      });
    }
    return Buffer.concat(pieces);
  }
}

/** Each message is a type byte and a length that counts itself. The first has no type. */
async function* messagesOf(
  socket: Socket,
): AsyncGenerator<{ message: Buffer; isStartup: boolean }> {
  let pieces: Buffer[] = [];
  let [buffered, needed, isStartup] = [0, 5, true];
  try {
    for await (const piece of socket as AsyncIterable<Buffer>) {
      pieces.push(piece);
      if ((buffered += piece.length) < needed) continue;
      let rest = Buffer.concat(pieces);
      for (;;) {
        const header = isStartup ? 0 : 1;
        needed = rest.length < 5 ? 5 : Math.max(5, header + rest.readUInt32BE(header));
        if (rest.length < needed) break;
        yield { message: rest.subarray(0, needed), isStartup };
        [rest, isStartup] = [rest.subarray(needed), false];
      }
      [pieces, buffered] = [[rest], rest.length];
    }
  } catch {
    // A connection that breaks has simply ended.
  }
}
