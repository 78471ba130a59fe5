'use client';

import { useState } from 'react';
import type { ReactNode } from 'react';
import { VIEWER } from '../generated/operations';
import { useAction, useQuery } from '../lib/loading';
import { request, setToken, storedToken } from '../lib/server';
import { Heading } from './common/layout';
import { Fault } from './common/states';

/** Every page asks the server afresh once the token has changed. */
function switchTo(token: string | null): void {
  setToken(token);
  location.reload();
}

export function SignInPage(): ReactNode {
  const { data, error: refusal } = useQuery(VIEWER, {});
  const [token, type] = useState('');
  const { busy, error, start } = useAction();
  const signIn = (): Promise<void> => request(VIEWER, {}, token).then(() => switchTo(token));
  return (
    <div className="narrow">
      <Heading title="Sign in" />
      {(data ?? refusal) && storedToken() && (
        <div className="card row">
          <span className="grows">
            {data
              ? `You are ${data.viewer.name}, with the role ${data.viewer.role}.`
              : refusal?.message}
          </span>
          <button onClick={() => history.back()}>Go back</button>
          <button onClick={() => switchTo(null)}>Sign out</button>
        </div>
      )}
      <form className="card stack" onSubmit={(event) => (event.preventDefault(), start(signIn))}>
        <p>
          Whoever runs this catalogue makes a token with <code>rholab token create NAME</code>. It
          is kept in this browser.
        </p>
        <label>
          <span>Token</span>
          <input
            type="password"
            autoComplete="off"
            required
            pattern="[!-~]+"
            value={token}
            onChange={({ target }) => type(target.value.trim())}
          />
        </label>
        <div>
          <button className="primary" disabled={busy}>
            Sign in
          </button>
        </div>
        {error && <Fault error={error.message} />}
      </form>
    </div>
  );
}
