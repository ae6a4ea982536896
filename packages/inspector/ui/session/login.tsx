import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { request } from '../api/http';
import { TextField } from '../components/controls';
import { ErrorNotice, Notice } from '../components/states';
import { answerChallenge, logIn, setPassword, type Session } from './session';

type Step = 'login' | 'request' | 'code' | 'password';

const VERBS: Readonly<Record<Step, string>> = {
  login: 'Log in',
  request: 'Send a code',
  code: 'Continue',
  password: 'Set password',
};

/** The login, and the way from a forgotten or expired password back to it. */
export function Login(props: { username?: string | undefined; onLogin: (session: Session) => void }): ReactNode {
  const [step, setStep] = useState<Step>('login');
  const [username, setUsername] = useState(props.username ?? '');
  const [secret, setSecret] = useState('');

  const go = (next: Step): void => {
    setStep(next);
    setSecret('');
    reset();
  };
  const enter = (session: Session): void => (session.usage === 'any' ? props.onLogin(session) : go('password'));
  const { mutate, error, isPending, reset } = useMutation({
    mutationFn: async (): Promise<void> => {
      const name = username.trim();
      if (step === 'request') {
        await request('authentication/challenge', { method: 'POST', body: { username: name, usage: 'set-password' } });
        return go('code');
      }
      if (step === 'password') await setPassword(name, secret);
      enter(await (step === 'code' ? answerChallenge(name, secret.trim()) : logIn(name, secret)));
    },
  });

  const secretField = { required: true, value: secret, onChange: setSecret };
  return (
    <form
      key={step}
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        if (!isPending) mutate();
      }}
    >
      {step === 'code' && <Notice>If this user has an email address, a code is on its way there.</Notice>}
      {step === 'password' && <Notice>Choose a new password to go on.</Notice>}
      {(step === 'login' || step === 'request') && (
        <TextField
          label="Username"
          autoComplete="username"
          autoCapitalize="none"
          autoFocus
          required
          value={username}
          onChange={setUsername}
        />
      )}
      {step === 'login' && (
        <TextField label="Password" type="password" autoComplete="current-password" {...secretField} />
      )}
      {step === 'code' && <TextField label="Code" autoComplete="one-time-code" autoFocus {...secretField} />}
      {step === 'password' && (
        <TextField label="New password" type="password" autoComplete="new-password" autoFocus {...secretField} />
      )}
      <ErrorNotice error={error} />
      <button className="primary" aria-busy={isPending}>
        {VERBS[step]}
      </button>
      <button type="button" className="plain link" onClick={() => go(step === 'login' ? 'request' : 'login')}>
        {step === 'login' ? 'Forgot your password?' : 'Back to the login'}
      </button>
    </form>
  );
}
