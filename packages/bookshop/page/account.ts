import { call, type Answer, type ApiError } from './api.js';
import { byId, onSubmit, reportingTo } from './dom.js';

export function startAccount(): void {
  const dialog = byId<HTMLDialogElement>('account');
  const inputs = [...dialog.querySelectorAll('input')];

  byId('open-account').addEventListener('click', () =>
    reportingTo('books-error', async () => {
      const { data } = await call<Answer<Record<string, string>>>('GET', 'account');
      for (const input of inputs) input.value = data[input.name] ?? '';
      byId('account-error').textContent = '';
      dialog.showModal();
    }),
  );
  byId('close-account').addEventListener('click', () => dialog.close());
  onSubmit('account-form', (fields) =>
    reportingTo('account-error', async () => {
      await call('PUT', 'account', fields).catch((error: ApiError) => {
        inputs.find(({ name }) => name === error.field)?.focus();
        throw error;
      });
      dialog.close();
    }),
  );
}
