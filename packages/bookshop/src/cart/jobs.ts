import { defineJob } from '@strolch/service';

const KEPT_MILLIS = 30 * 86_400_000;

/** Its schedule is in the model: see runtime/data/shop.xml. */
export const dropOldCarts = defineJob({
  name: 'bookshop.DropOldCarts',
  run: (context) =>
    context.transaction(async (tx) => {
      const limit = new Date(context.agent.clock.now() - KEPT_MILLIS);
      for await (const cart of tx.stream('Resource', 'UserCart')) if (cart.version!.updated < limit) tx.remove(cart);
    }),
});
