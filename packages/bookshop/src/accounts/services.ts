import { fillFromFlatJson } from '@strolch/model';
import { assertCurrent, defineService, FlatJson, Precondition, Type } from '@strolch/service';
import { accountOf, checkAccount } from './account.js';

export const updateAccount = defineService({
  name: 'bookshop.UpdateAccount',
  argument: Type.Object({ body: FlatJson, precondition: Precondition }),
  run: ({ body, precondition }, context) =>
    context.transaction(async (tx) => {
      const account = await accountOf(tx);
      assertCurrent(account, precondition);
      fillFromFlatJson(account, body, { optional: true, sameId: true, ignoreParameters: ['user'] });
      // Reports go by the name, so a customer does not choose it.
      account.name = account.id;
      tx.addOrUpdate(checkAccount(account));
      return account;
    }),
});
