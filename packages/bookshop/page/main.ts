import { startAccount } from './account.js';
import { currentSession, logIn, logOut, type Session } from './api.js';
import { startBooks } from './books.js';
import { startCart } from './cart.js';
import { byId, onSubmit, reportingTo } from './dom.js';
import { loadOrders, startOrders } from './orders.js';

function enter({ username, roles }: Session): void {
  byId('login').remove();
  byId('shop').hidden = byId('menu').hidden = false;
  byId('inspector').hidden = !roles.includes('StrolchAdmin');
  byId('who').textContent = username;
  byId('log-out').addEventListener('click', logOut);
  startBooks();
  startCart(loadOrders);
  startOrders();
  startAccount();
}

const session = currentSession();
if (session) enter(session);
else {
  byId('login').hidden = false;
  byId('username').focus();
  onSubmit('login', async ({ username = '', password = '' }) => {
    const submit = byId<HTMLButtonElement>('log-in');
    submit.disabled = true;
    await reportingTo('login-error', () => logIn(username, password));
    submit.disabled = false;
    const started = currentSession();
    if (started) enter(started);
  });
}
