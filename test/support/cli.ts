// Runs the built command as a user does, against an archive of the test's own.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedPath } from '@rholab/installation';
import { afterAll, expect } from 'vitest';

/** A folder with an archive in it, which goes when the suite ends. */
export function sandbox() {
  const folder = mkdtempSync(join(tmpdir(), 'rholab test '));
  const env = {
    ...process.env,
    RHOLAB_HOME: join(folder, 'home'),
    DATABASE_URL: '',
    RHOLAB_BACKEND: undefined,
    // No Vulkan driver, and so no GPU, unless a test names one.
    VK_ICD_FILENAMES: join(folder, 'none.json'),
    RHOLAB_TOKEN: undefined,
    RHOLAB_LOG: undefined,
  };
  const running = new Set();
  afterAll(async () => {
    await Promise.all([...running].map((command) => command.stop()));
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  });

  /** Starts a command. `done` resolves to its exit code and output. */
  function start(args, input = '') {
    const child = spawn(process.execPath, [installedPath('dist', 'rholab.js'), ...args], {
      cwd: folder,
      env,
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
    child.stdin
      .on('error', () => undefined)
      .end(typeof input === 'string' ? input : JSON.stringify(input));
    const done = new Promise((resolve) =>
      child.on('close', (code) => resolve({ code, ...output })),
    );
    const command = {
      pid: child.pid,
      output,
      done,
      stop: (signal = 'SIGTERM') => (child.kill(signal), done),
    };
    running.add(command);
    done.then(() => running.delete(command));
    return command;
  }

  const rholab = (args, input?) => start(args, input).done;

  /** The JSON of a command that must succeed. */
  async function json(args, input?) {
    const { code, stdout, stderr } = await rholab([...args, '--json'], input);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  async function serve(...flags) {
    const command = start(['serve', '--port', '0', ...flags]);
    await until(() => expect(command.output.stdout, command.output.stderr).toContain('graphql'));
    const url = /http:\S+/.exec(command.output.stdout)[0].replace('0.0.0.0', '127.0.0.1');
    const post = async (query, variables?, token?) => {
      const body = JSON.stringify({ query, variables });
      return (
        await fetch(`${url}graphql`, {
          method: 'POST',
          headers: {
            'content-type': 'application/json',
            ...(token && { authorization: `Bearer ${token}` }),
          },
          body,
        })
      ).json();
    };
    const query = async (text, variables?, token?) => {
      const { data, errors } = await post(text, variables, token);
      expect(errors).toBeUndefined();
      return data;
    };
    return { ...command, url, post, query };
  }

  async function worker(...flags) {
    const command = start(['worker', ...flags]);
    await until(() => expect(command.output.stdout, command.output.stderr).toContain('Waiting'));
    return command;
  }

  function write(name, content) {
    writeFileSync(join(folder, name), content);
    return name;
  }

  return { folder, env, start, rholab, json, serve, worker, write };
}

export const SUBMIT = 'mutation Submit($problem: JSON!) { submitRun(problem: $problem) { id } }';

/** Repeats a check until it passes. */
export async function until(check) {
  for (
    const deadline = Date.now() + 90_000;
    ;
    await new Promise((resolve) => setTimeout(resolve, 50))
  ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
