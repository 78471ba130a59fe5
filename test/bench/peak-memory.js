// Loaded into each measured process. A solver is killed once it has answered, so it logs just before.
import { appendFileSync } from 'node:fs';
import process from 'node:process';

function log() {
  appendFileSync(
    process.env.PEAK_MEMORY_LOG,
    `${process.pid} ${1024 * process.resourceUsage().maxRSS}\n`,
  );
}

process.on('exit', log);
const send = process.send?.bind(process);
if (send) {
  process.send = (message, ...rest) => {
    if (message.kind === 'done') log();
    return send(message, ...rest);
  };
}
